package fpml

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/xmlscan"
	"github.com/cdmlgate/cdmlgate/producers"
)

// element is an element of a message, by its local name. The methods of a nil element give nothing, so that paths need no checks.
type element struct {
	name, text string
	line       int
	id, href   string
	// scheme is the attribute that says which kind of id the text is.
	scheme   string
	children []*element
}

// all returns the children with a name.
func (e *element) all(name string) (found []*element) {
	if e == nil {
		return nil
	}
	for _, child := range e.children {
		if child.name == name {
			found = append(found, child)
		}
	}
	return found
}

// at returns the first element at a path such as header/messageId.
func (e *element) at(path string) *element {
	for name := range strings.SplitSeq(path, "/") {
		if e == nil {
			return nil
		}
		i := slices.IndexFunc(e.children, func(child *element) bool { return child.name == name })
		if i < 0 {
			return nil
		}
		e = e.children[i]
	}
	return e
}

func (e *element) textAt(path string) string {
	if found := e.at(path); found != nil {
		return found.text
	}
	return ""
}

func (e *element) hrefAt(path string) string {
	if found := e.at(path); found != nil {
		return found.href
	}
	return ""
}

// find returns the elements with one of some names at any depth, but none that is inside another.
func (e *element) find(names ...string) (found []*element) {
	if e == nil {
		return nil
	}
	for _, child := range e.children {
		if slices.Contains(names, child.name) {
			found = append(found, child)
		} else {
			found = append(found, child.find(names...)...)
		}
	}
	return found
}

// MaxSize bounds a message, which is held in memory.
const MaxSize = 32 << 20

// IsXML reports whether a file starts like an XML document.
func IsXML(file producers.File) bool {
	content, err := file.Unpacked()
	if err != nil {
		return false
	}
	defer content.Close()
	head, _ := bufio.NewReader(decoded(content)).Peek(xmlscan.HeadSize) // A shorter file gives all that it has.
	return bytes.HasPrefix(bytes.TrimSpace(head), []byte("<"))
}

// decoded returns a document in UTF-8, without a byte order mark.
func decoded(content io.Reader) io.Reader {
	buffered := bufio.NewReader(content)
	head, _ := buffered.Peek(xmlscan.HeadSize) // Reading reports the same error.
	var declared transform.Transformer = transform.Nop
	if name := xmlscan.DeclaredEncoding(head); !strings.HasPrefix(strings.ToUpper(name), "UTF") {
		if charset := xmlscan.LookUpEncoding(name); charset != nil {
			declared = charset.NewDecoder()
		}
	}
	return transform.NewReader(buffered, unicode.BOMOverride(declared))
}

// parse reads a whole document, and returns its root and the elements that have an id.
func parse(file producers.File) (root *element, byID map[string]*element, err error) {
	content, err := file.Unpacked()
	if err != nil {
		return nil, nil, diag.From(diag.Error, file.At(0), err)
	}
	defer content.Close()
	limits := file.Limits.OrDefaults()
	scanner := xmlscan.New(decoded(content), xmlscan.Decode, limits.RowBytes)
	document := &element{}
	open, byID := []*element{document}, map[string]*element{}
	for {
		if err := scanner.Next(); err != nil {
			if fault, ok := errors.AsType[*xmlscan.Error](err); ok {
				return nil, nil, diag.Errorf(file.At(fault.Line), "%s", fault.Reason)
			}
			return nil, nil, diag.From(diag.Error, file.At(0), err)
		}
		if scanner.Offset() > MaxSize || scanner.Depth() > limits.XMLDepth {
			return nil, nil, diag.Errorf(file.At(scanner.Line), "an FpML document may have %d MiB, and be %d elements deep", MaxSize>>20, limits.XMLDepth)
		}
		current := open[len(open)-1]
		switch scanner.Kind {
		case xmlscan.StartTag:
			child := newElement(scanner.Token)
			if child.id != "" && byID[child.id] != nil {
				return nil, nil, diag.Errorf(file.At(child.line), "line %d has the id %q too", byID[child.id].line, child.id)
			} else if child.id != "" {
				byID[child.id] = child
			}
			current.children, open = append(current.children, child), append(open, child)
		case xmlscan.EndTag:
			current.text, open = strings.TrimSpace(current.text), open[:len(open)-1]
		case xmlscan.Text, xmlscan.CDATA:
			if current.children == nil || len(bytes.TrimSpace(scanner.Text)) > 0 {
				current.text += string(scanner.Text)
			}
		case xmlscan.EOF:
			if len(document.children) != 1 || strings.TrimSpace(document.text) != "" {
				return nil, nil, diag.Errorf(file.At(scanner.Line), "%sit must be one element, with nothing before or after it", xmlscan.NotWellFormed)
			}
			return document.children[0], byID, nil
		default:
		}
	}
}

func newElement(tag xmlscan.Token) *element {
	e := &element{name: string(xmlscan.LocalName(tag.Name)), line: tag.Line}
	for _, attribute := range tag.Attributes {
		switch name := string(attribute.Name); {
		case name == "id":
			e.id = string(attribute.Value)
		case name == "href":
			e.href = string(attribute.Value)
		case strings.HasSuffix(name, "Scheme"):
			e.scheme = string(attribute.Value)
		}
	}
	return e
}
