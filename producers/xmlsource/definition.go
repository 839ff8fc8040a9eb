package xmlsource

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/xslt"
)

// keys is translator.yaml. The package comment explains each key.
type keys struct {
	producers.Basics `yaml:",inline"`
	File             string              `yaml:"file"`
	Stylesheets      map[string][]string `yaml:"stylesheets"`
	Split            map[string]string   `yaml:"split"`
	Drop             []string            `yaml:"drop"`
	Keep             []string            `yaml:"keep"`
	Content          string              `yaml:"content"`
	Date             string              `yaml:"date"`
	MustYield        []string            `yaml:"must_yield"`
	Needs            []string            `yaml:"needs"`
	Vital            []string            `yaml:"vital"`
	Daily            []string            `yaml:"daily"`
	OnEvent          []string            `yaml:"on_event"`
	Once             []string            `yaml:"once"`
}

type translator struct {
	ccp         string
	description producers.Description
	pattern     producers.Pattern
	stylesheets []stylesheet
	rules       rules

	mustYield, needs, vital, daily, onEvent, once []string
}

type stylesheet struct {
	name     string
	tokens   []string // none if it reads all files
	compiled *xslt.Stylesheet
	split    splitRule
}

func (s stylesheet) reads(token string) bool {
	return len(s.tokens) == 0 || slices.Contains(s.tokens, token)
}

func (t *translator) reads(token string) bool {
	return slices.ContainsFunc(t.stylesheets, func(s stylesheet) bool { return s.reads(token) })
}

// New makes a translator from its definition, and compiles its stylesheets.
func New(setup producers.Setup) (producers.Producer, error) {
	var k keys
	d := setup.Definition
	if err := d.Decode(&k); err != nil {
		return nil, err
	}
	description, err := k.Description(d)
	if err != nil {
		return nil, err
	}
	t := &translator{ccp: setup.CCP, description: description}
	for _, load := range []func(*producers.Definition, keys) error{t.loadPattern, t.loadRules, t.loadStylesheets, t.loadSplit, t.loadTokens} {
		if err := load(d, k); err != nil {
			return nil, err
		}
	}
	t.listInputs()
	return t, nil
}

func (t *translator) loadPattern(d *producers.Definition, k keys) (err error) {
	if k.File == "" {
		return d.Errorf([]string{"file"}, "file is missing: give the pattern of the files' names")
	}
	t.pattern, err = producers.CompilePattern(k.File)
	if err != nil {
		return d.Errorf([]string{"file"}, "file: %v", err)
	}
	return nil
}

func (t *translator) loadRules(d *producers.Definition, k keys) (err error) {
	t.rules.drop, err = loadPaths(d, "drop", k.Drop...)
	if err != nil {
		return err
	}
	t.rules.keep, err = loadPaths(d, "keep", k.Keep...)
	if err != nil {
		return err
	}
	if k.Date != "" {
		t.rules.date, err = loadPaths(d, "date", k.Date)
		if err != nil {
			return err
		}
	}
	if k.Content != "" {
		t.rules.content, err = loadPaths(d, "content", k.Content)
	}
	return err
}

func loadPaths(d *producers.Definition, key string, texts ...string) (paths []elementPath, err error) {
	for i, text := range texts {
		path, ok := parsePath(text)
		if !ok {
			return nil, d.Errorf([]string{key, strconv.Itoa(i)},
				"%s: %q is not a path: give element names or * with slashes between them, such as trade/tradeHeader", key, text)
		}
		paths = append(paths, path)
	}
	return paths, nil
}

func (t *translator) loadStylesheets(d *producers.Definition, k keys) error {
	if len(k.Stylesheets) == 0 {
		return d.Errorf([]string{"stylesheets"}, "stylesheets is missing: name each one with the tokens that it reads, such as {im.xslt: [MARGIN]}")
	}
	for _, name := range slices.Sorted(maps.Keys(k.Stylesheets)) {
		key, tokens := []string{"stylesheets", name}, upperTokens(k.Stylesheets[name])
		if len(tokens) > 0 && !t.hasTokens() {
			return d.Errorf(key, `%s lists tokens, but file has no group such as (?P<token>\w+); add one, or write [] to read all files`, name)
		}
		if _, _, err := d.ReadFile(name); err != nil {
			return d.Errorf(key, "the stylesheet %s cannot be read: %v", name, err)
		}
		compiled, err := xslt.Compile(name, d.ReadFile)
		if err != nil {
			return err
		}
		t.stylesheets = append(t.stylesheets, stylesheet{name: name, tokens: tokens, compiled: compiled})
	}
	return nil
}

func (t *translator) loadSplit(d *producers.Definition, k keys) error {
	for _, name := range slices.Sorted(maps.Keys(k.Split)) {
		i := slices.IndexFunc(t.stylesheets, func(s stylesheet) bool { return s.name == name })
		element, attribute, _ := strings.Cut(k.Split[name], "/@")
		path, ok := parsePath(element)
		if i < 0 || !ok || attribute == "" {
			return d.Errorf([]string{"split", name}, "split: %q is not one of the stylesheets with the path of an attribute, such as {tv.xslt: trade/@id}", name+": "+k.Split[name])
		}
		t.stylesheets[i].split = splitRule{[]elementPath{path}, attribute}
	}
	return nil
}

func (t *translator) hasTokens() bool {
	return regexp.MustCompile(t.pattern.String()).SubexpIndex("token") >= 0
}

// loadTokens refuses a token that is never read, since a typing error in one would switch a safeguard off.
func (t *translator) loadTokens(d *producers.Definition, k keys) error {
	for _, list := range []struct {
		key   string
		given []string
		into  *[]string
	}{
		{"must_yield", k.MustYield, &t.mustYield}, {"needs", k.Needs, &t.needs},
		{"vital", k.Vital, &t.vital}, {"daily", k.Daily, &t.daily}, {"on_event", k.OnEvent, &t.onEvent}, {"once", k.Once, &t.once},
	} {
		for i, token := range list.given {
			if !t.reads(strings.ToUpper(token)) || (token != "" && !t.hasTokens()) {
				return d.Errorf([]string{list.key, strconv.Itoa(i)}, "%s: no stylesheet reads the token %q", list.key, token)
			}
		}
		*list.into = upperTokens(list.given)
	}
	return nil
}

func (t *translator) listInputs() {
	var tokens []string
	for _, s := range t.stylesheets {
		tokens = append(tokens, s.tokens...)
		if len(s.tokens) == 0 {
			tokens = append(tokens, "")
		}
	}
	for _, token := range upperTokens(slices.Concat(tokens, t.daily, t.onEvent)) {
		input := producers.Input{Token: token, Pattern: t.pattern.String(), Daily: slices.Contains(t.daily, token), OnEvent: slices.Contains(t.onEvent, token)}
		t.description.Inputs = append(t.description.Inputs, input)
	}
}

// upperTokens returns the tokens in upper case, as a pattern gives them, without repeats.
func upperTokens(tokens []string) (distinct []string) {
	for _, token := range tokens {
		token = strings.ToUpper(token)
		if !slices.Contains(distinct, token) {
			distinct = append(distinct, token)
		}
	}
	return distinct
}
