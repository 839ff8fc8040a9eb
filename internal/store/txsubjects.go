package store

// InboxTx writes what [InboxReader] reads.
type InboxTx struct {
	InboxReader
	all *Tx
}

// PartTx writes what [PartReader] reads.
type PartTx struct {
	PartReader
	all *Tx
}

// ReportTx writes what [ReportReader] reads.
type ReportTx struct {
	ReportReader
	all *Tx
}

// CashTx writes what [CashReader] reads.
type CashTx struct {
	CashReader
	all *Tx
}

// BookTx writes what [BookReader] reads.
type BookTx struct {
	BookReader
	all *Tx
}

// ControlTx writes what [ControlReader] reads.
type ControlTx struct {
	ControlReader
	all *Tx
}

// PaymentTx writes what [PaymentReader] reads.
type PaymentTx struct {
	PaymentReader
	all *Tx
}

// BankTx writes what [BankReader] reads.
type BankTx struct {
	BankReader
	all *Tx
}

// JournalTx writes what [JournalReader] reads.
type JournalTx struct {
	JournalReader
	all *Tx
}

// ProposalTx writes what [ProposalReader] reads.
type ProposalTx struct {
	ProposalReader
	all *Tx
}

// OutboxTx writes what [OutboxReader] reads.
type OutboxTx struct {
	OutboxReader
	all *Tx
}

// MessageTx writes what [MessageReader] reads.
type MessageTx struct {
	MessageReader
	all *Tx
}

// QueueTx writes what [QueueReader] reads.
type QueueTx struct {
	QueueReader
	all *Tx
}

// ArchivalTx writes what [ArchivalReader] reads.
type ArchivalTx struct {
	ArchivalReader
	all *Tx
}
