package store

import (
	"context"

	"github.com/cdmlgate/cdmlgate/internal/diag"
)

// AlertLog remembers the troubles that one channel was told of. A trouble is
// one thing that is wrong, for as long as it lasts; see [troubleOf].
type AlertLog struct {
	store   *Store
	channel string
}

// AlertsTo returns the record of a channel.
func (l MessageLog) AlertsTo(channel string) AlertLog { return AlertLog{l.store, channel} }

// troubleOf names what a message is about, within its scope.
func troubleOf(m diag.Message) string {
	switch {
	case m.Topic != "":
		return Fingerprint("topic", m.Topic, m.CCP, m.Member)
	case m.File != "":
		// The content counts, because people must hear that a corrected file is refused too.
		return Fingerprint("file", m.Source().String(), m.SHA256)
	}
	return Fingerprint("text", m.Detail())
}

// isAlerted is the condition that a row of messages is a current error, a control, or a warning about the bank's answers or an OTC limit.
const isAlerted = "NOT messages.resolved AND (messages.level = '" + string(diag.Error) + "' OR messages.scope = '" + ControlsStep +
	"' OR messages.scope LIKE '" + BankStep + " %' OR messages.scope LIKE '" + LimitStep + " %')"

// LimitStep starts the step of the warning that a node is near a limit on OTC margin.
const LimitStep = "otc"

// inAlertScope is the condition that a row of messages has the scope of a row of alerts.
const inAlertScope = "messages.date = alerts.date AND messages.scope = alerts.scope"

// Raised returns the open errors and controls whose trouble is news to the channel.
func (l AlertLog) Raised(ctx context.Context) ([]Message, error) {
	var c conditions
	c.add(isAlerted + " AND NOT notified AND acknowledged_by = ''")
	c.add("NOT EXISTS (SELECT 1 FROM alerts WHERE channel = ? AND "+inAlertScope+
		" AND alerts.trouble = messages.trouble AND NOT alerts.acknowledged)", l.channel)
	return Collect(l.store.Messages.query(ctx, c))
}

// Cleared returns the message that the channel was sent of each trouble that has ended since.
// The troubles of a file end together, so that nobody reads that a file is good while it is refused.
func (l AlertLog) Cleared(ctx context.Context) ([]Message, error) {
	var c conditions
	c.add(`id IN (SELECT message_id FROM alerts JOIN messages sent ON sent.id = message_id WHERE channel = ? AND NOT EXISTS
		(SELECT 1 FROM messages WHERE `+inAlertScope+" AND "+isAlerted+`
		AND (messages.trouble = alerts.trouble OR (messages.file = sent.file AND sent.file <> ''))))`, l.channel)
	return Collect(l.store.Messages.query(ctx, c))
}

// SetSent records that the channel has accepted some results of [AlertLog.Raised] and [AlertLog.Cleared].
func (l AlertLog) SetSent(ctx context.Context, raised, cleared []Message) error {
	return l.store.Update(ctx, MessagesLock, func(tx *Tx) error {
		for _, m := range cleared {
			err := tx.exec(ctx, "DELETE FROM alerts WHERE channel = $1 AND message_id = $2", l.channel, m.ID)
			if err != nil {
				return err
			}
		}
		for _, m := range raised {
			err := tx.exec(ctx, `INSERT INTO alerts (channel, date, scope, trouble, message_id, acknowledged) VALUES ($1, $2, $3, $4, $5, FALSE)
				ON CONFLICT (channel, date, scope, trouble) DO UPDATE SET message_id = excluded.message_id, acknowledged = FALSE`,
				l.channel, day(m.Date), m.Step, m.trouble, m.ID)
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// acknowledgeAlerts marks the trouble of a message, if all its messages are now acknowledged.
// A further message of that trouble holds the payments again, so it is news.
func (tx MessageTx) acknowledgeAlerts(ctx context.Context, messageID int64) error {
	const ofTrouble = inAlertScope + " AND messages.trouble = alerts.trouble AND " + isAlerted
	return tx.all.exec(ctx, `UPDATE alerts SET acknowledged = TRUE WHERE EXISTS (SELECT 1 FROM messages WHERE id = $1 AND `+ofTrouble+`)
		AND NOT EXISTS (SELECT 1 FROM messages WHERE acknowledged_by = '' AND `+ofTrouble+")", messageID)
}
