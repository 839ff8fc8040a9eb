package fpml

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"time"
)

// Answer is the reply to a request for consent.
type Answer struct {
	Request Header
	ID      string
	MadeAt  time.Time
	// Refusal is the reason, or "" if consent is granted. ReasonCode is a short name for it.
	ReasonCode, Refusal string
}

// ownScheme names the ids that the gateway makes.
const ownScheme = "urn:cdmlgate:message-id"

type answerXML struct {
	XMLName xml.Name
	Version string `xml:"fpmlVersion,attr"`
	Header  struct {
		ID        messageID `xml:"messageId"`
		InReplyTo messageID `xml:"inReplyTo"`
		SentBy    address   `xml:"sentBy"`
		SendTo    address   `xml:"sendTo"`
		Created   string    `xml:"creationTimestamp"`
	} `xml:"header"`
	Correlation correlationID `xml:"correlationId"`
	Reason      *reason       `xml:"reason"`
}

type (
	messageID struct {
		Value  string `xml:",chardata"`
		Scheme string `xml:"messageIdScheme,attr"`
	}
	address struct {
		Value  string `xml:",chardata"`
		Scheme string `xml:"messageAddressScheme,attr,omitempty"`
	}
	correlationID struct {
		Value  string `xml:",chardata"`
		Scheme string `xml:"correlationIdScheme,attr"`
	}
	reason struct {
		Code        string `xml:"reasonCode"`
		Description string `xml:"description"`
	}
)

// XML returns a consentGranted or a consentRefused of FpML 5.11.
func (a Answer) XML() ([]byte, error) {
	out := answerXML{XMLName: xml.Name{Space: "http://www.fpml.org/FpML-5/confirmation", Local: "consentGranted"}, Version: "5-11"}
	if a.Refusal != "" {
		out.XMLName.Local, out.Reason = "consentRefused", &reason{a.ReasonCode, shortened(a.Refusal)}
	}
	request := a.Request
	out.Header.ID, out.Header.InReplyTo = messageID{a.ID, ownScheme}, messageID(request.ID.withScheme())
	out.Header.SentBy, out.Header.SendTo = address(request.SendTo.or(Code{Value: "UNKNOWN"})), address(request.SentBy)
	out.Header.Created = a.MadeAt.UTC().Format(time.RFC3339)
	// An answer must have a correlation id, although CME's messages have none.
	out.Correlation = correlationID(request.Correlation.or(request.ID).withScheme())
	text, err := xml.MarshalIndent(out, "", "  ")
	if err != nil {
		return nil, fmt.Errorf("writing the answer to %s: %w", request.ID.Value, err)
	}
	return slices.Concat([]byte(xml.Header), text, []byte("\n")), nil
}

func (c Code) or(other Code) Code {
	if c.Value == "" {
		return other
	}
	return c
}

func (c Code) withScheme() Code { return Code{c.Value, cmp.Or(c.Scheme, "urn:unknown")} }

// shortened cuts a text to the length that the schema allows.
func shortened(text string) string {
	const longest = 255
	if runes := []rune(text); len(runes) > longest {
		return string(runes[:longest-1]) + "…"
	}
	return text
}
