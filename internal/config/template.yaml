## This is cdmlgate's configuration. Every key is optional.
## The manual describes all the keys, in docs/reference/configuration.md.
## To use an example, remove the "# " from the start of its lines.

## To use PostgreSQL, give a postgres:// URL. If this is empty, the store is SQLite, in the folder data.
database: ""

## This label, the pricing environment, is put on the marks of trades and transfers.
pricing_env: EOD

## Add inbox folders here. This example reads inbox/ABAXX/ with the translator clara, as the CCP ABAXX.
# folders: {ABAXX: clara}

## The order of day and month in a CCP's files is not set here. It is the key file_date_order of the
## CCP's translator. "cdmlgate translators export LCH" gives you a copy of a translator to edit.

## settle_lag is the number of business days from the report date to the payment.
## The holidays are added to the currency's built-in calendar.
# currencies:
#   JPY: {settle_lag: 2, holidays: [2027-01-04]}

## With apply_buffer_itd, the multipliers of a member's contracts also apply to intraday margin calls.
# members:
#   - {ccp: CME, id: 4Q0, apply_buffer_itd: true}

## Give your accounts your own ids, names and types. ccp_name is the account's name in the CCP's files.
## Instead of a list, you can name a sheet: "accounts: accounts.xlsx".
# accounts:
#   - {ccp: LCH, id: FUND_A, ccp_name: GIGA1, name: Fund A, type: H, segregation: C}

## A contract is a collateral agreement under which margin is called. If you list none, every margin
## account gets default contracts. If you list any, each account needs one contract that faces the
## client and one that faces the CCP. Instead of a list, you can name a sheet: "contracts: contracts.csv".
# contracts:
#   - name: IM FUND_A CME
#     ccp: CME
#     service: IRD
#     member: 4Q0
#     legal_entity: FUND_A
#     reference: AAAA             # the margin account
#     multiplier: 1.2             # margin call = maintenance requirement x multiplier
#     import_currency: converted  # or native
#     eligible_currencies: [USD, EUR]
#   - name: IM CME clients
#     ccp: CME
#     service: IRD
#     member: 4Q0
#     legal_entity: CME           # the CCP's own name makes the contract face the CCP
#     reference: C                # the segregation account

## Clara's MarginCalculations files do not name their currency, so set it here.
## A margin file with a time before eod_after is intraday. All others are end of day.
# clara: {currency: USD, eod_after: "1600"}

## List the files that must arrive on each business day. Until all of them have arrived,
## the CCP's transfers are provisional, and "cdmlgate payments" does not show them.
## The calendar and the holidays also tell the controls on which days the CCP sends no report.
# expect:
#   - ccp: LCH
#     files: [REP00091xce, REP00002c]
#     by: "06:00"
#     zone: Europe/London
#     next_day: true              # the deadline is on the day after the files' date
#     calendar: GBP               # the business days of this currency
#     holidays: [2026-12-31]      # more days on which the CCP sends nothing

## Each run writes these Collateral Value Reports automatically, until 20:00 in New York on their date.
# cvr:
#   - {firm: "111", kind: lsoc, session: EOD}

## CME accepts those reports on the business days of this currency, except on these holidays.
# clearing_calendar: {currency: USD, holidays: [2027-03-26]}

## This key and the next four are for "cdmlgate serve". It reads a file after the file has not
## changed for the time "settle". It scans the whole inbox after each pause of "rescan".
# watch: {settle: 2s, rescan: 30s}

## This is the address of the viewer and the API. To use them from other machines, add "users".
## The commands "cdmlgate password" and "cdmlgate token" print the hashes that a user needs.
# http: {listen: "127.0.0.1:8080"}

## These users may log in by SFTP, each to one folder. Replace the example key with the user's own key.
# sftp:
#   listen: ":2222"
#   users:
#     - name: cme
#       authorized_keys: ["ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAICKxWr/dlsyFI9o1maAzg2sKDmKgGLIFAVef/Sb2Rs20"]
#       folder: inbox/CME
#       access: write

## cdmlgate fetches files from these SFTP servers, and pushes files to them.
# remotes:
#   - name: cme
#     address: sftp.example.com:22
#     user: firm111
#     host_keys: ["ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAICKxWr/dlsyFI9o1maAzg2sKDmKgGLIFAVef/Sb2Rs20"]
#     key: {file: secrets/cme_ed25519}
#     fetch: [{from: /outgoing, match: "IRS*", into: inbox/CME}]
#     push: [{match: "LSOC.CVR.*", to: /incoming}]

## Each new error and control is sent to this webhook and to these email addresses.
# notify:
#   webhook: {url: {env: ALERT_URL}}
#   email: {server: "mail.example.com:587", from: cdmlgate@example.com, to: [operations@example.com]}

## These are the accounts, offsetting rules and fees for the firm's own books of futures and options.
# etd:
#   accounts:
#     - {id: FUND, base_currency: USD, mode: ote, multiplier: 1.2}
#   offsetting: [{account: FUND, method: lifo}]
#   fees:
#     - {type: EXCHANGE_FEE, role: counterparty, rate: 0.20, pass_through: true, billing_day: 1}
#     - {type: COMMISSION, rate: 3.10, minimum_total: 3.50}

## These settings are for OTC margin and limit checks. "funding" gives the rates with which
## cdmlgate checks the CCP's price alignment interest (PAI).
# otc:
#   measure: es
#   worst: 6
#   opening: ccp # the swaps in the CCPs' own reports are the opening trades
#   nodes: [{id: MEMBER}, {id: FUND, parent: MEMBER, multiplier: 1.1}]
#   funding: [{currency: USD, index: SOFR, prepay: true}]

## If your own figure differs from the CCP's by more than this, "cdmlgate breaks" lists it.
# breaks: {tolerance: 0.05, margin_percent: 1}

## How to read 112,125 and 04/02/2026 in one of our own sheets, if the sheet itself does not show it.
# sheets: {decimal: point, date_order: day}

## A file that goes over one of these limits is refused.
# limits: {file_size: 8GiB, row_size: 1MiB, columns: 4096, xml_size: 512MiB, xml_depth: 256}

## How "pay" settles the calls. Either list may be the name of a CSV or XLSX file.
# settlement:
#   firm: {name: Example Clearing, bic: EXMPUS33}
#   accounts: # ours; client (C) and house (H) money never share one
#     - {id: SEG-USD, segregation: C, currency: USD, account: "1000001", bic: BANKUS33}
#     - {id: HOUSE-EUR, segregation: H, currency: EUR, iban: DE89370400440532013000, bic: COBADEFF}
#   instructions: # theirs; the first that fits counts
#     - {party: CME, currency: USD, name: CME Clearing, account: "7000001", bic: BANKUS44, method: debit}
#     - {party: AAAA, currency: USD, name: Fund A, account: "5000001", bic: BANKUS55}
#   ledger: {bank: Bank, income: House income}

## The actions that one operator proposes and another approves. Also: close, reopen, waive, withdraw, cvr.
# approvals: [pay, adjust]
