"""Prices the swaps on standard input with QuantLib: one line each, with the NPV in each market."""
import csv
import json
import sys

import QuantLib as ql

job = json.load(sys.stdin)
parse = ql.DateParser.parseISO
today = parse(job["date"])
ql.Settings.instance().evaluationDate = today
roll = ql.ModifiedFollowing
calendars = {"EUTA": ql.TARGET(), "EUTA+GBLO": ql.JointCalendar(ql.TARGET(), ql.UnitedKingdom())}
counts = {"ACT/360": ql.Actual360(), "ACT/365": ql.Actual365Fixed(), "ACT/ACT.ISDA": ql.ActualActual(ql.ActualActual.ISDA),
          "30/360": ql.Thirty360(ql.Thirty360.BondBasis), "30E/360": ql.Thirty360(ql.Thirty360.European)}
handles = {name: ql.RelinkableYieldTermStructureHandle() for name in job["markets"][0]}
fixings = list(csv.DictReader(job["fixings"].splitlines()))
indexes = {}


def curve(rates):
    dates = [today] + [today + ql.Period(term) for term in job["terms"]] + [today + ql.Period("110Y")]
    return ql.ZeroCurve(dates, rates[:1] + rates + rates[-1:], ql.Actual365Fixed())


def index_of(row, name, count):
    days, lag = calendars[row["Calendars"]], int(row["Fixing Lag"])
    key = " ".join([name, count, row["Calendars"], str(lag)])
    if key not in indexes:
        if name == "ESTR":
            index = ql.OvernightIndex(key, 0, ql.EURCurrency(), days, counts[count], handles[name])
        else:
            index = ql.IborIndex(key, ql.Period("3M"), lag, ql.EURCurrency(), days, roll, False, counts[count], handles[name])
        for fixing in fixings:
            if fixing["Index"] == name and days.isBusinessDay(parse(fixing["Date"])):
                index.addFixing(parse(fixing["Date"]), float(fixing["Rate"]) / 100)
        indexes[key] = index
    return indexes[key]


def schedule(row, frequency):
    """Returns the adjusted dates, and the unadjusted ones."""
    start, end, days = parse(row["Start Date"]), parse(row["End Date"]), calendars[row["Calendars"]]
    rule = ql.DateGeneration.Forward if row["Stub Type"].endswith("Final") else ql.DateGeneration.Backward
    plain = list(ql.Schedule(start, end, ql.Period(frequency), ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, rule, row["Roll Convention"] == "EOM"))
    if row["Roll Convention"] == "IMM":
        plain = [ql.Date.nthWeekday(3, ql.Wednesday, d.month(), d.year()) for d in plain]
    if row["Stub Type"].startswith("Long"):
        del plain[1 if rule == ql.DateGeneration.Backward else -2]
    unadjusted = {days.adjust(d, roll): d for d in plain}
    return ql.Schedule(list(unadjusted), days, roll), list(unadjusted.values())


def notionals(row, dates):
    steps = [(ql.Date.minDate(), row["Notional"])] + [(parse(s[:10]), s[11:]) for s in row["Notional Schedule"].split(";") if s]
    days = calendars[row["Calendars"]]
    return [float([value for date, value in steps if date <= max(start, days.adjust(start, roll))][-1]) for start in dates[:-1]]


def coupons(row, frequency, count, rate, index):
    """Returns QuantLib's coupon for each period."""
    dates, plain = schedule(row, frequency)
    amounts = notionals(row, plain)
    if not index:
        return [ql.as_coupon(c) for c in ql.FixedRateLeg(dates, counts[count], amounts, [rate], roll)]
    make = ql.OvernightLeg if index == "ESTR" else ql.IborLeg
    return [ql.as_coupon(c) for c in make(amounts, dates, index_of(row, index, count), counts[count], roll, spreads=[rate])]


def leg_value(row, periods, per_payment, spread, method):
    """Compounds as section 6.3 of the 2006 ISDA Definitions does, and discounts."""
    value, days = 0, calendars[row["Calendars"]]
    for i in range(0, len(periods), per_payment):
        paid = days.advance(periods[i:i + per_payment][-1].accrualEndDate(), int(row["Payment Lag"]), ql.Days)
        if paid <= today:
            continue
        earning = idle = 0
        for c in periods[i:i + per_payment]:
            on_spread = c.nominal() * spread * c.accrualPeriod() if method == "SpreadExclusive" else 0
            rate = {"None": 0, "Straight": c.rate()}.get(method, c.rate() - spread)
            earning += c.amount() - on_spread + earning * rate * c.accrualPeriod()
            idle += on_spread
        value += (earning + idle) * handles[""].discount(paid)
    return value


def pricer(row):
    """Returns a function that gives the value to the receiver of the first leg."""
    rate, spread = float(row["Fixed Rate"]) / 100, float(row["Spread"]) / 100
    if row["Product"] == "FRA":
        days = calendars[row["Calendars"]]
        start, end = (days.adjust(parse(row[name]), roll) for name in ("Start Date", "End Date"))
        index = index_of(row, row["Index"], row["Float Day Count"])
        return ql.ForwardRateAgreement(start, end, ql.Position.Short, rate, float(row["Notional"]), index, handles[""], False).NPV
    first = coupons(row, row["Fixed Frequency"], row["Fixed Day Count"], rate, row["Basis Index"])
    second = coupons(row, row["Reset Frequency"], row["Float Day Count"], spread, row["Index"])
    per_payment = [1, int(row["Float Frequency"][:-1]) // int(row["Reset Frequency"][:-1])]
    if row["Product"] == "ZCS":
        per_payment = [len(first), len(second)]
    return lambda: leg_value(row, first, per_payment[0], rate, "Straight") - leg_value(row, second, per_payment[1], spread, row["Compounding"])


markets = [{name: curve(rates) for name, rates in market.items()} for market in job["markets"]]
for row in csv.DictReader(job["swaps"].splitlines()):
    value, values = pricer(row), []
    for market in markets:
        for name, each in market.items():
            handles[name].linkTo(each)
        values.append(value() * (-1 if row["Direction"] == "PAY" else 1))
    print(json.dumps(values))
