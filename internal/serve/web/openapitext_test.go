package web

import "github.com/cdmlgate/cdmlgate/internal/listing"

// This file has the parts of openapi.json that cannot be derived from the code.

type object = map[string]any

func typed(name string) object           { return object{"type": name} }
func choice(values ...string) object     { return object{"type": "string", "enum": values} }
func reference(kind, name string) object { return object{"$ref": "#/components/" + kind + "/" + name} }
func described(kind, text string) object { return object{"type": kind, "description": text} }

func record(properties object, required ...string) object {
	return object{"type": "object", "properties": properties, "required": required}
}

func parameter(in, name, text string, schema object) object {
	return object{"in": in, "name": name, "description": text, "required": in == "path", "schema": schema}
}

func content(mediaType string, schema object) object {
	return object{mediaType: object{"schema": schema}}
}

func operation(id, summary string, answer object, parameters ...object) object {
	return object{"operationId": id, "summary": summary, "parameters": append([]object{}, parameters...),
		"responses": object{"200": answer, "default": reference("responses", "Error")}}
}

func tableOperation(id, summary string, row object, parameters ...object) object {
	for _, name := range viewParameters {
		parameters = append(parameters, reference("parameters", name))
	}
	formats := content("application/json", object{"type": "array", "items": row})
	formats["text/csv"], formats[contentTypes[listing.XLSXFormat]] = object{}, object{}
	return operation(id, summary, object{"description": "The rows", "content": formats, "headers": object{"Link": reference("headers", "Link")}}, parameters...)
}

func actionOperation(id, summary, mediaType string, body object, parameters ...object) object {
	o := operation(id, summary, object{"description": "What was done", "content": content("application/json", reference("schemas", "Result"))}, parameters...)
	o["requestBody"] = object{"required": true, "content": content(mediaType, body)}
	return o
}

var (
	dateSchema   = object{"type": "string", "format": "date"}
	inputSchemas = object{
		"date":           dateSchema,
		"intraday":       described("boolean", "The intraday cycle, not the end of day"),
		"approved":       described("integer", "The greatest "+approvalHeader+" of what was looked at. If a newer version has come, the answer is 409"),
		"id":             object{"type": []string{"integer", "string"}, "description": "The id of a message, a proposal or a bank entry, which is a number, or of a control or a settlement, which is a string"},
		"ids":            object{"type": "array", "items": typed("string"), "description": "The ids of several controls. All are waived, or none"},
		"until_report":   described("boolean", "For a silent member: let the waiver last until it reports again"),
		"ccp":            described("string", "Only this CCP. Leave it out for all"),
		"figures":        described("string", "The "+figuresHeader+" of what was looked at. If the figures have changed, the answer is 409"),
		"reason":         described("string", "Why, for the audit trail"),
		"path":           described("string", "The file's path below inbox/, as the listing files gives it"),
		"firm":           described("string", "The clearing firm, in letters and digits"),
		"kind":           object{"type": "string", "enum": []string{"lsoc", "icav"}, "default": "lsoc"},
		"session":        object{"type": "string", "enum": []string{"SOD", "ITD", "EOD"}, "default": "EOD"},
		"partial":        described("boolean", "A partial report, not a complete one"),
		"test":           described("boolean", "Mark the report as a test"),
		"after_restore":  object{"type": "string", "enum": []string{"send", "record"}, "description": "In a restored backup: send if the bank does not have the payments, record if it has"},
		"references":     object{"type": "array", "items": typed("string"), "description": "Of the settlements that the entry pays"},
		"ledger_account": described("string", "The journal's account for what the reason explains. It is that of bank charges unless given"),
	}
	resultSchemas = object{
		"summary":     typed("string"),
		"ok":          described("boolean", "False if something was refused, and the rest was done"),
		"booked":      described("integer", "Transfers booked"),
		"canceled":    described("integer", "Transfers cancelled"),
		"path":        described("string", "Of the file that was written, from the home"),
		"proposal":    described("integer", "If it is there, nothing is done yet. Another operator must give this id to the action approve"),
		"settlements": described("integer", "Settlements made"),
		"files":       object{"type": "array", "items": typed("string"), "description": "The payment files, from the home"},
		"messages": object{"type": "array", "items": record(object{"level": choice("info", "warning", "error"), "text": typed("string"),
			"file": typed("string"), "line": typed("integer"), "sha256": typed("string")}, "level", "text")},
	}
)

var (
	riskSchemas = object{"trade_id": typed("string"), "portfolio": typed("string"), "package": typed("string"), "trade_date": dateSchema, "npv": described("string", "To the holder"),
		"dv01": object{"type": "object", "additionalProperties": typed("number"), "description": "By the curve's currency"},
		"pnl":  object{"type": "array", "items": typed("number"), "description": "For each scenario; a loss is negative"}}
	orderSchemas = object{
		"action":    choice("new", "backload", "declear", "terminate", "transfer", "portfolio-transfer", "compress", "resubmit", "force", "abandon", "withdraw", "suspend", "resume"),
		"trades":    object{"type": "array", "items": record(riskSchemas, "trade_id", "portfolio", "pnl")},
		"ids":       object{"type": "array", "items": typed("string"), "description": "The trades to act on"},
		"portfolio": described("string", "Of a portfolio transfer or a withdrawal"),
		"to":        described("string", "The portfolio that a transfer goes to"),
		"remaining": described("string", "The fraction that a termination leaves"),
		"id":        described("string", "Of a withdrawal"),
		"amount":    described("string", "Of a withdrawal"),
	}
)

func fpmlOperation(row object) object {
	answers := content("application/json", object{"type": "array", "items": row})
	answers["application/xml"] = object{}
	o := operation("handleFpML", "Answer an FpML request for consent, or apply a clearing confirmation or refusal",
		object{"description": "A consentGranted or a consentRefused for a request, and a row for each trade of any other message", "content": answers},
		object{"in": "query", "name": "date", "schema": dateSchema})
	o["requestBody"] = object{"required": true, "content": object{"application/xml": object{}}}
	return o
}

func orderOperation(id, summary string, row object) object {
	o := operation(id, summary, object{"description": "An answer for each trade", "content": content("application/json", object{"type": "array", "items": row})},
		object{"in": "query", "name": "date", "required": true, "schema": dateSchema})
	bodies := content("application/json", object{"type": "object", "properties": orderSchemas, "additionalProperties": false})
	bodies["text/csv"] = object{}
	o["requestBody"] = object{"required": true, "content": bodies}
	return o
}

func fixedSchemas() object {
	return object{
		"Decimal": object{"type": []string{"string", "null"}, "pattern": `^-?[0-9]+(\.[0-9]+)?$`, "description": "Exact, with no exponent or grouping"},
		"Error":   record(object{"error": typed("string")}, "error"),
		"Result":  record(resultSchemas, "summary", "ok", "booked", "canceled", "messages"),
	}
}

func fixedOperations() map[string]object {
	plain := func(mediaType, text string) object {
		return object{"description": text, "content": object{mediaType: object{}}}
	}
	xml := plain("application/xml", "The report")
	xml["headers"] = object{approvalHeader: reference("headers", "Approval")}
	var preview []object
	for _, name := range cvrFields {
		preview = append(preview, object{"in": "query", "name": name, "required": name == "date" || name == "firm", "schema": inputSchemas[name]})
	}
	health := operation("checkHealth", "Check that the store can be read", plain("text/plain", "ok"))
	health["responses"].(object)["default"] = plain("text/plain", "503 if the store cannot be read")
	return map[string]object{
		"GET /healthz":             health,
		"GET /metrics":             operation("getMetrics", "Get the metrics", plain("text/plain", "In the Prometheus format")),
		"GET /api/v1/openapi.json": operation("getOpenAPI", "Get this description", plain("application/json", "OpenAPI 3.1")),
		"GET /api/v1/cvr/preview":  operation("previewCVR", "Get the Collateral Value Report that would be written", xml, preview...),
		"GET /api/v1/notice": operation("getNotice", "Get a client's call notice", plain("text/html", "A page that needs no other file"),
			object{"in": "query", "name": "date", "required": true, "schema": dateSchema}, object{"in": "query", "name": "party", "required": true, "schema": typed("string")}),
		"GET /api/v1/files/{sha256}": operation("getFile", "Get an archived file", plain("application/octet-stream", "The file as it came"),
			parameter("path", "sha256", "in lower-case hex", typed("string"))),
		"GET /api/v1/reports/{type}/{date}/{version}": operation("getReport", "Get a stored CDML report", xml,
			parameter("path", "type", "initial margin or trade valuation", choice("im", "tv")),
			parameter("path", "date", "the report date", dateSchema),
			parameter("path", "version", "its number, or latest", object{"type": "string", "pattern": "^(latest|[1-9][0-9]*)$"}),
			parameter("query", "intraday", "with latest: of the intraday cycle", typed("boolean"))),
		"PUT /api/v1/inbox/{path}": actionOperation("upload", "Put a file in the inbox, and run its date", "application/octet-stream", object{},
			parameter("path", "path", "below inbox/; its slashes may be escaped or not", typed("string"))),
	}
}

func document(paths map[string]object, schemas object) object {
	return object{
		"openapi":  "3.1.0",
		"info":     object{"title": "cdmlgate", "version": "1", "description": "The books of a cdmlgate daemon, and the actions on them."},
		"paths":    paths,
		"security": []object{{"token": []string{}}},
		"components": object{
			"schemas": schemas,
			"securitySchemes": object{"token": object{"type": "http", "scheme": "bearer",
				"description": "From `cdmlgate token`. None is needed while no users are configured."}},
			"responses": object{"Error": object{"content": content("application/json", reference("schemas", "Error")),
				"description": "400 bad input, 401 no valid token, 403 not allowed, 404 not found, 405 wrong method, " +
					"409 refused by the state of the books, 413 too large, 415 not JSON, 500 failed, 503 busy or too slow"}},
			"headers": object{
				"Link":     object{"description": `The next page, as rel="next", if there is a limit and more rows`, "schema": typed("string")},
				"Figures":  object{"description": "What an action takes as figures. It is sent if one date is asked for", "schema": typed("string")},
				"Approval": object{"description": "What an action takes as approved", "schema": typed("integer")},
			},
			"parameters": object{
				"format": parameter("query", "format", "json unless given", choice("json", "csv", "xlsx")),
				"q":      parameter("query", "q", "words that a row must hold, in any letter case", typed("string")),
				"sort":   parameter("query", "sort", "a column's name, after a minus for descending order", typed("string")),
				"limit":  parameter("query", "limit", "rows on a page; all unless given", object{"type": "integer", "minimum": 1, "maximum": maxPageSize}),
				"offset": parameter("query", "offset", "rows to skip", object{"type": "integer", "minimum": 0}),
			},
		},
	}
}
