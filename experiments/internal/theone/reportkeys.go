package theone

import "strconv"

// reports says for some of The ONE's reports where driftsim has the same.
var reports = map[string]string{
	statsReport:               "run --one-reports DIR writes it, and so does report for a sweep",
	deliveredReport:           "run --one-reports DIR writes it; of a sweep, import one run with --runs N:N",
	"CreatedMessagesReport":   "run --out DIR has the messages in deliveries.csv",
	"MessageDelayReport":      "run --out DIR has the delays in deliveries.csv and in the report",
	"MessageDeliveryReport":   "run --out DIR has the deliveries over time in the report",
	"MessageReport":           "run --out DIR has the messages in deliveries.csv",
	"EventLogReport":          "run --events FILE logs the events, as JSON Lines",
	"ContactTimesReport":      contactTimes,
	"InterContactTimesReport": contactTimes,
	"ConnectivityONEReport":   "trace export --format one-contacts writes the links",
	"MovementNs2Report":       "trace export --format ns2 writes the movement",
}

const contactTimes = "trace export --format contacts writes the contacts, and trace info sums them up"

func (t *translator) readReports() {
	in := scope{"Report"}
	t.find(in, "reportDir")
	for number := range t.or(in, "nrofReports", "0").count(mostEntries) {
		class := t.require(in, "report"+strconv.Itoa(number+1))
		if reports[class.text] == "" {
			class.unsupported("driftsim does not write this report, which changes no other result")
			class.owns()
			continue
		}
		class.differs("%s", reports[class.text])
		own := scope{class.text, "Report"}
		for _, name := range []string{"output", "granularity"} {
			if v, found := t.find(own, name); found {
				v.differs("driftsim names and lays out its files itself")
			}
		}
		if v, found := t.find(own, "interval"); found {
			v.unsupported("a report covers the whole run")
		}
		if v, found := t.find(own, "precision"); found && v.number() != decimals {
			v.differs("reports have %d decimals, and result.json has all", decimals)
		}
		if v, found := t.find(own, "warmup"); found && v.number() != t.warmup {
			v.unsupported("all reports have the warm-up of %s", statsReport)
		}
	}
}
