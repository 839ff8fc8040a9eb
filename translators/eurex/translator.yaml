# Eurex Clearing's XML reports for OTC interest rate swaps.
#
# Only the layout of CB202 has been seen in a real file; the others are assumed
# after it. `cdmlgate translators export EUREX` copies these files for editing.
kind: xml
service: IRD
cycles: [eod, itd]
file: '^(?:84|85)RPT(?P<token>C[A-Z]\d{3})(?P<member>[A-Z0-9]{5})(?P<date>\d{8})(?P<time>\d{4})?\.XML$'
stylesheets:
  tv.xslt: [CC203, CB202, CI280, CD200]
  im.xslt: [CC204]
# Every join of tv.xslt is by the id of the trade, so a large day can be translated in parts.
split: {tv.xslt: CCPTradeId/@id}
# A report is refused if this element has another day than its name.
date: rptHdr/rptPrntEffDat
# CB202 has about 9 KB of FpML for each trade, of which only the account is read.
drop: [rateIndexTenor/CCPTradeId/*, dataDocument/*, accountBeneficiary]
keep: [CCPTradeId/dataDocument, dataDocument/account]
content: reportNameGrp
must_yield: [CC203, CC204]
needs: [CC203]
vital: [CC203, CB202, CI280]
daily: [CC203, CC204]
# The leading digits are Eurex's environment, and two of them must not be mixed.
once: [CC203, CB202, CI280, CD200, CC204]
