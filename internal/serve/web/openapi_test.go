package web

import (
	"encoding/json"
	"flag"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/query"
)

var update = flag.Bool("update", false, "rewrite openapi.json from the routes and the listings")

// TestOpenAPIDescribesTheRoutes fails if the file lacks a route, a filter or a column, or has one that is gone.
func TestOpenAPIDescribesTheRoutes(t *testing.T) {
	c := newClient(t)
	d := description{operations: fixedOperations(), schemas: fixedSchemas()}
	d.operations["GET /api/v1/transfers/{id}/trades"] = tableOperation("listTransferTrades", "List the trades whose parts add up to a transfer",
		d.row("trades", query.ShareFields.Columns()), parameter("path", "id", "the transfer's id", typed("integer")))
	var payFilters []object
	for _, name := range payPreviewFields {
		payFilters = append(payFilters, object{"in": "query", "name": name, "required": name == "date", "schema": inputSchemas[name]})
	}
	d.operations["GET /api/v1/pay/preview"] = withFigures(tableOperation("previewPayment", "List the settlements that pay would make",
		d.row("settlements", query.SettlementFields.Columns()), payFilters...))
	answers := d.row("answers", query.AnswerFields.Columns())
	d.operations["POST /api/v1/otc/check"] = orderOperation("checkOTC", "Decide a request, and store the decision with its user", answers)
	d.operations["POST /api/v1/otc/fpml"] = fpmlOperation(answers)
	d.operations["POST /api/v1/otc/what-if"] = orderOperation("askWhatIf", "Answer a request, and change nothing", answers)
	for _, l := range query.All() {
		d.addListing(c, l)
	}
	for _, a := range allActions {
		d.addAction(t, a)
	}
	want, err := json.MarshalIndent(document(d.paths(t), d.schemas), "", " ")
	require.NoError(t, err)
	if *update {
		require.NoError(t, os.WriteFile("openapi.json", append(want, '\n'), 0o600))
		return
	}
	assert.JSONEq(t, string(want), c.text("/api/v1/openapi.json"), "run: go test ./internal/serve/web -run OpenAPI -update")
}

type description struct {
	operations map[string]object // by method and path
	schemas    object
}

// paths holds the operations against the routes.
func (d description) paths(t *testing.T) map[string]object {
	paths := map[string]object{}
	for _, r := range new(server).routes() {
		if !strings.HasPrefix(r.path, "/api/") && r.path != "/healthz" && r.path != "/metrics" {
			continue
		}
		path := strings.ReplaceAll(r.path, "...", "")
		operation := d.operations[r.method+" "+path]
		require.NotNil(t, operation, "%s %s is not described", r.method, path)
		delete(d.operations, r.method+" "+path)
		for _, name := range regexp.MustCompile(`\{(\w+)\}`).FindAllStringSubmatch(path, -1) {
			assert.True(t, slices.ContainsFunc(operation["parameters"].([]object), func(p object) bool { return p["in"] == "path" && p["name"] == name[1] }), path)
		}
		switch r.needs {
		case anyone:
			operation["security"] = []object{}
		case operator:
			operation["description"] = "Takes the role operator, and is recorded with its user."
		}
		if paths[path] == nil {
			paths[path] = object{}
		}
		paths[path][strings.ToLower(r.method)] = operation
	}
	assert.Empty(t, d.operations, "these are described, but not served")
	return paths
}

func (d description) addListing(c *client, l query.Listing) {
	path, kinds := "/api/v1/"+l.Name, []string{""}
	var parameters, rows []object
	if l.Argument != nil {
		path, kinds, parameters = path+"/{"+l.Argument.Name+"}", l.Argument.Choices, []object{filterParameter("path", *l.Argument)}
	}
	for _, p := range l.Params {
		parameters = append(parameters, filterParameter("query", p))
	}
	for _, kind := range kinds {
		var q query.Query
		if l.Argument != nil {
			require.NoError(c.t, l.Argument.Set(&q, kind))
		}
		table, err := l.Open(c.t.Context(), c.App().Listings, q)
		require.NoError(c.t, err)
		rows = append(rows, d.row(l.Name+kind, table.Columns))
	}
	row := rows[0]
	if len(rows) > 1 {
		row = object{"anyOf": rows}
	}
	d.operations["GET "+path] = tableOperation("list"+capital(l.Name), l.Summary, row, parameters...)
	if slices.Contains(listingsWithFigures, l.Name) {
		withFigures(d.operations["GET "+path])
	}
	if l.Help != "" {
		d.operations["GET "+path]["description"] = l.Help
	}
}

func withFigures(operation object) object {
	operation["responses"].(object)["200"].(object)["headers"].(object)[figuresHeader] = reference("headers", "Figures")
	return operation
}

func filterParameter(in string, p query.Param) object {
	schema := map[query.ParamType]object{query.TextParam: typed("string"), query.DateParam: dateSchema, query.BoolParam: typed("boolean")}[p.Type]
	if p.Choices != nil {
		schema = choice(p.Choices...)
	}
	return parameter(in, p.Name, p.Usage, schema)
}

var columnSchemas = map[listing.Type]object{
	listing.TextType:    typed("string"),
	listing.AmountType:  reference("schemas", "Decimal"),
	listing.NumberType:  reference("schemas", "Decimal"),
	listing.IntegerType: {"type": []string{"integer", "null"}},
	listing.BoolType:    typed("boolean"),
	listing.DateType:    {"type": []string{"string", "null"}, "format": "date"},
	listing.TimeType:    {"type": []string{"string", "null"}, "format": "date-time"},
}

// row adds the schema of a table's rows, and refers to it.
func (d description) row(table string, columns []listing.Column) object {
	properties, names := object{}, []string{}
	for _, column := range columns {
		properties[column.Name], names = columnSchemas[column.Type], append(names, column.Name)
	}
	d.schemas[capital(table)+"Row"] = record(properties, names...)
	return reference("schemas", capital(table)+"Row")
}

func (d description) addAction(t *testing.T, a action) {
	properties := object{}
	for _, name := range a.fields() {
		require.Contains(t, inputSchemas, name)
		properties[name] = inputSchemas[name]
	}
	body := record(properties, a.required...)
	body["additionalProperties"] = false
	d.operations["POST /api/v1/actions/"+a.name] = actionOperation(a.name, a.summary, "application/json", body)
}

func TestOpenAPIHasTheFieldsOfInputsAndResults(t *testing.T) {
	for kind, properties := range map[reflect.Type]object{reflect.TypeFor[input](): inputSchemas, reflect.TypeFor[result](): resultSchemas,
		reflect.TypeFor[order](): orderSchemas, reflect.TypeFor[orderTrade](): riskSchemas} {
		count := 0
		for field := range kind.Fields() {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "-" {
				assert.Contains(t, properties, name)
				count++
			}
		}
		assert.Len(t, properties, count)
	}
}

// capital makes a name such as otc/margin fit for a schema or an operation.
func capital(name string) (id string) {
	for word := range strings.FieldsFuncSeq(name, func(r rune) bool { return r == '/' || r == '-' }) {
		id += strings.ToUpper(word[:1]) + word[1:]
	}
	return id
}
