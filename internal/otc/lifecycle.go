package otc

// Status is a trade's place in its lifecycle.
type Status string

// These are the statuses that the code refers to. The others are in the table of transitions.
const (
	noStatus Status = ""
	Cleared  Status = "CLEARED"
	// LimitApproved is the status of a trade that has our consent, and that the CCP has not yet cleared. Its risk counts.
	LimitApproved Status = "LIMIT_APPROVED"
	terminated    Status = "TERMINATED"
	decleared     Status = "DECLEARED"
	// Absent is the status of a trade that was accepted once, but is not among the newer opening trades.
	Absent Status = "ABSENT"
)

// Action is what an order asks for. Most actions also name a row of the table of transitions.
type Action string

// The actions.
const (
	New               Action = "new"
	Backload          Action = "backload"
	Declear           Action = "declear"
	Terminate         Action = "terminate"
	Transfer          Action = "transfer"
	PortfolioTransfer Action = "portfolio-transfer"
	Compress          Action = "compress"

	// Resubmit, Force and Abandon act on a request that was rejected.
	Resubmit Action = "resubmit"
	Force    Action = "force"
	Abandon  Action = "abandon"

	Withdraw Action = "withdraw"
	Suspend  Action = "suspend"
	Resume   Action = "resume"

	// Consent is a CCP's request to clear new trades. The actions after it are its notices of what it has done.
	Consent           Action = "consent"
	ClearingConfirmed Action = "clearing-confirmed"
	ClearingRefused   Action = "clearing-refused"
	CCPTerminated     Action = "ccp-terminated"
	CCPDecleared      Action = "ccp-decleared"

	// bulk is the transition of the new trades that a portfolio transfer or a compression makes.
	bulk Action = "bulk"
)

// transition gives a trade's status before a request, and after each verdict.
// A transition from noStatus adds the trade to the book, and any other removes it.
type transition struct {
	from, waiting, accepted, rejected Status
	// abandoned is the status after a rejected request is given up. If there is none, a rejection is final.
	abandoned Status
}

// transitions is the whole lifecycle.
var transitions = map[Action]transition{
	New:               {noStatus, "WAIT_MARGIN", Cleared, "PROCESSING", "LIMIT_FAILED"},
	Backload:          {noStatus, "WAIT_MARGIN", Cleared, "WAIT_BACKLOAD", "CANCELED"},
	bulk:              {noStatus, "WAIT_BULK_MARGIN", Cleared, "CANCELED", ""},
	Declear:           {Cleared, "WAIT_DECLEAR", decleared, "HELD_WAIT_DECLEAR", Cleared},
	Terminate:         {Cleared, "WAIT_TERMINATE", terminated, "HELD_WAIT_TERMINATE", Cleared},
	Transfer:          {Cleared, "WAIT_TRANSFER", terminated, "HELD_WAIT_TRANSFER", Cleared},
	PortfolioTransfer: {Cleared, "WAIT_P_TRANSFER", terminated, Cleared, ""},
	Compress:          {Cleared, "WAIT_COMPRESSION", terminated, Cleared, ""},

	Consent:           {from: noStatus, accepted: LimitApproved, rejected: "LIMIT_FAILED"},
	ClearingConfirmed: {from: noStatus, accepted: Cleared},
	ClearingRefused:   {from: LimitApproved, accepted: "REJECTED"},
	CCPTerminated:     {from: Cleared, accepted: terminated},
	CCPDecleared:      {from: Cleared, accepted: decleared},
}

// IsFromCCP reports whether only a CCP's message may ask for the action.
func (a Action) IsFromCCP() bool { return a == Consent || a.isNotice() }

func (a Action) isNotice() bool {
	return a == ClearingConfirmed || a == ClearingRefused || a == CCPTerminated || a == CCPDecleared
}

func (t transition) after(verdict Verdict) Status {
	switch verdict {
	case Waiting:
		return t.waiting
	case Accepted:
		return t.accepted
	case Rejected:
		return t.rejected
	default:
		return t.abandoned
	}
}

// canResubmit reports whether a trade with this status is in a rejected request that is still open.
func (t transition) canResubmit(status Status) bool {
	return status == t.rejected && t.abandoned != noStatus
}
