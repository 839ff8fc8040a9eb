// Package cme translates CME's end-of-day files for interest rate swaps: the
// trade register (IRSTR) into trades, and the margin report (IRSMR3) into margins.
package cme

import (
	"context"
	"embed"
	"errors"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

//go:embed translator.yaml
var files embed.FS

// Translator returns the translator of the folder CME.
func Translator() producers.Translator {
	return producers.Translator{Name: "CME", Files: files, New: newProducer}
}

type producer struct {
	*tabular.Reports
	ccp string
}

func newProducer(setup producers.Setup) (producers.Producer, error) {
	var definition tabular.Definition
	if err := setup.Definition.Decode(&definition); err != nil {
		return nil, err
	}
	reports, err := definition.Compile(setup.Definition, registerReport, marginReport)
	if err != nil {
		return nil, err
	}
	return producer{reports, setup.CCP}, nil
}

func (producer) Plan(files []producers.File) []producers.Batch {
	return producers.Alone(files, func(f producers.File) cdml.Kind {
		if f.Token == marginReport.Token {
			return cdml.IM
		}
		return cdml.TV
	})
}

func (p producer) Translate(_ context.Context, batch producers.Batch, out *producers.Output) error {
	if len(batch.Files) == 0 {
		return errors.New("translate: the batch has no files")
	}
	file := batch.Files[0]
	table, err := p.Open(file, tabular.Layout{})
	if err != nil {
		return err
	}
	defer table.Close()
	accounts := accountColumns{p.ccp, p.Describe().Service, table.Column("member"), table.Column("account"), table.Column("segregation")}
	if batch.Kind == cdml.IM {
		err = translateMargins(file, table, accounts, out)
	} else {
		err = newRegister(file, table, accounts, out).translate()
	}
	out.Tally(table.Tally())
	return err
}

type accountColumns struct {
	ccp, service            string
	member, id, segregation tabular.Field
}

func (c *accountColumns) read() (a cdml.Account) {
	c.readInto(&a)
	return a
}

func (c *accountColumns) readInto(a *cdml.Account) {
	a.CCP, a.Service, a.Member, a.ID, a.Segregation = c.ccp, c.service, c.member.Code(), c.id.Code(), cdml.Segregation(c.segregation.Code())
}
