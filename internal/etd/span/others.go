package span

import (
	"path"
	"regexp"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/producers"
)

var (
	prismaName     = regexp.MustCompile(`(?i)PRISMA|THEORINST|THEORETICAL_?PRICE|RIMEACONF|RISK_?MEASURE_?CONFIG|LIQUIFACT|MCAPACONF`)
	londonSPANName = regexp.MustCompile(`(?i)\.sp[3-6](\.zip|\.gz)?$|LONDON[ _-]?SPAN`)
)

// RefuseOtherMethod returns an error if a file's name is that of a margin method which is not SPAN, and nil otherwise.
func RefuseOtherMethod(file string) error {
	const advice = "which cdmlgate does not calculate, because no public file or specification could check it; " +
		"use the CCP's own margin report, or give the products a Strategy Rate"
	switch name := path.Base(file); {
	case prismaName.MatchString(name):
		return producers.Faultf(cdml.Source{File: file}, "this is a file of Eurex Prisma, %s", advice)
	case londonSPANName.MatchString(name):
		return producers.Faultf(cdml.Source{File: file}, "this is a file of London SPAN, %s", advice)
	}
	return nil
}
