<?xml version="1.0" encoding="UTF-8"?>
<FIXML>
  <Batch ProcMode="1">
    <AcctSumRpt RptID="20260320-1-1" BizDt="2026-03-20" SetSesID="EOD" TxnTm="2026-03-20T17:30:00-04:00">
      <Pty ID="CME" R="21"/>
      <Pty ID="4Q0" R="4"/>
      <Pty ID="CME" R="22"/>
      <Pty ID="4Q0" R="1"/>
      <Pty ID="ALDER" R="24">
        <Sub ID="1" Typ="26"/>
        <Sub ID="Alder Capital" Typ="5"/>
        <Sub ID="S" Typ="41"/>
        <Sub ID="IRS" Typ="44"/>
      </Pty>
      <CollAmt HrctInd="Y" Amt="3529000.00" Ccy="USD"/>
      <CollAmt HrctInd="N" Amt="3550000.00" Ccy="USD"/>
    </AcctSumRpt>
    <AcctSumRpt RptID="20260320-1-2" BizDt="2026-03-20" SetSesID="EOD" TxnTm="2026-03-20T17:30:00-04:00">
      <Pty ID="CME" R="21"/>
      <Pty ID="4Q0" R="4"/>
      <Pty ID="CME" R="22"/>
      <Pty ID="4Q0" R="1"/>
      <Pty ID="BIRCH" R="24">
        <Sub ID="1" Typ="26"/>
        <Sub ID="Birch Fund" Typ="5"/>
        <Sub ID="H" Typ="41"/>
        <Sub ID="IRS" Typ="44"/>
      </Pty>
      <CollAmt HrctInd="Y" Amt="2100000.00" Ccy="USD"/>
      <CollAmt HrctInd="N" Amt="2100000.00" Ccy="USD"/>
    </AcctSumRpt>
    <AcctSumRpt RptID="20260320-1-3" BizDt="2026-03-20" SetSesID="EOD" TxnTm="2026-03-20T17:30:00-04:00">
      <Pty ID="CME" R="21"/>
      <Pty ID="4Q0" R="4"/>
      <Pty ID="CME" R="22"/>
      <Pty ID="4Q0" R="1"/>
      <Pty ID="CEDAR" R="24">
        <Sub ID="1" Typ="26"/>
        <Sub ID="Cedar Pension" Typ="5"/>
        <Sub ID="H" Typ="41"/>
        <Sub ID="IRS" Typ="44"/>
      </Pty>
      <CollAmt HrctInd="Y" Amt="4000000.00" Ccy="USD"/>
      <CollAmt HrctInd="N" Amt="4000000.00" Ccy="USD"/>
    </AcctSumRpt>
    <AcctSumRpt RptID="20260320-1-4" BizDt="2026-03-20" SetSesID="EOD" TxnTm="2026-03-20T17:30:00-04:00">
      <Pty ID="CME" R="21"/>
      <Pty ID="4Q0" R="4"/>
      <Pty ID="CME" R="22"/>
      <Pty ID="4Q0" R="1"/>
      <Pty ID="FIRMVALUE" R="24">
        <Sub ID="1" Typ="26"/>
        <Sub ID="FIRMVALUE" Typ="5"/>
        <Sub ID="H" Typ="41"/>
        <Sub ID="IRS" Typ="44"/>
      </Pty>
      <CollAmt HrctInd="Y" Amt="1500000.00" Ccy="USD"/>
      <CollAmt HrctInd="N" Amt="1500000.00" Ccy="USD"/>
    </AcctSumRpt>
  </Batch>
</FIXML>
