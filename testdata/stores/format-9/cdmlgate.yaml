# The demo's configuration. `cdmlgate init` in a new folder writes one that explains every key.
accounts:
  - {ccp: LCH, id: ALDER, ccp_name: ALDERCAP}
  - {ccp: LCH, id: BIRCH, ccp_name: BIRCHFND}
  - {ccp: LCH, id: HOUSE1, ccp_name: RATESDESK}
  - {ccp: CLARA, id: CEDAR, segregation: C}
  - {ccp: CME, id: ALDER, name: Alder Capital, type: S}
  - {ccp: CME, id: BIRCH, name: Birch Fund, type: H}
  - {ccp: CME, id: CEDAR, name: Cedar Pension, type: H}
etd:
  clara: false # our own files are the source, and Clara's are what they are checked against
  groups: [{parent: CEDAR_PENSION, name: METALS, multiplier: 1.1}]
  accounts:
    - {id: CEDAR_PENSION, name: Cedar Pension, base_currency: USD, mode: ote}
    - {id: CEDAR_GROWTH, parent: CEDAR_PENSION, group: METALS}
    - {id: CEDAR_INCOME, parent: CEDAR_PENSION, group: METALS}
  fees:
    - {type: CLEARING_FEE, role: counterparty, rate: 0.75, pass_through: true, billing_day: 5}
    - {type: COMMISSION, rate: 2.50}
breaks: {tolerance: 0.05, margin_percent: 2}
otc: # the curves are made up, and only a year long
  scenarios: 250
  worst: 2
  ewma: 0.97
  nodes:
    - {id: 4Q0, gross: true}
    - {id: ALDER, parent: 4Q0, ccp: CME, account: ALDER}
    - {id: BIRCH, parent: 4Q0, ccp: CME, account: BIRCH, multiplier: 1.1}
    - {id: CEDAR, parent: 4Q0, ccp: CME, account: CEDAR}
    - {id: HOUSE1, parent: 4Q0}
  liquidity: [{dv01: 50000, bp: 0}, {dv01: 250000, bp: 3}]
  funding:
    - {ccp: CME, currency: JPY, rate: 0.72, day_count: ACT/360}
    - {ccp: CME, index: CME_PAI, day_count: ACT/360}
    - {ccp: LCH, index: LCH_PAI, day_count: ACT/360}
    - {ccp: EUREX, index: ESTR}
settlement: # enough to pay CME; the banks are made up
  firm: {name: Example Clearing, bic: EXMPUS33}
  accounts:
    - {id: SEG-USD, segregation: C, currency: USD, account: "1000001", bic: BANKUS33}
    - {id: SEG-EUR, segregation: C, currency: EUR, account: "1000002", bic: BANKUS33}
    - {id: SEG-GBP, segregation: C, currency: GBP, account: "1000003", bic: BANKUS33}
    - {id: HOUSE-USD, segregation: H, currency: USD, account: "2000001", bic: BANKUS33}
    - {id: HOUSE-EUR, segregation: H, currency: EUR, account: "2000002", bic: BANKUS33}
  instructions:
    - {party: CME, currency: USD, method: debit}
    - {party: CME, currency: EUR, method: debit}
    - {party: CME, currency: GBP, method: debit}
    - {party: ALDER, currency: USD, name: Alder Capital, account: "5000001", bic: BANKUS55}
    - {party: ALDER, currency: EUR, name: Alder Capital, account: "5000002", bic: BANKUS55}
    - {party: BIRCH, currency: USD, name: Birch Fund, account: "5000003", bic: BANKUS55}
    - {party: BIRCH, currency: GBP, name: Birch Fund, account: "5000004", bic: BANKUS55}
    - {party: CEDAR, currency: USD, name: Cedar Pension, account: "5000005", bic: BANKUS55}
