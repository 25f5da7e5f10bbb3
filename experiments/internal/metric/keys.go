package metric

// DescribeKey labels what a sweep varies. The unit is "s" or "bytes" for a time or a size. A key
// that it has no words for keeps its name.
func DescribeKey(name, unit string) Label {
	label := Label{name, "", 1}
	if words, known := keyWords[name]; known {
		label.Name, label.Unit = words[0], words[1]
	}
	switch unit {
	case "s":
		label.Unit = "s"
	case "bytes":
		label.Unit = "B"
	}
	return label
}

// keyWords has each key's name, and the unit of one that takes a bare number.
var keyWords = map[string][2]string{
	"duration":       {"Duration"},
	"workers":        {"Workers"},
	"engine.regions": {"Regions"},
	"warmup":         {"Warm-up"},

	"network.nodes":   {"Nodes"},
	"network.density": {"Density", "nodes per km²"},
	"network.width":   {"Width", "m"},
	"network.height":  {"Height", "m"},
	"network.range":   {"Radio range", "m"},

	"mobility.model":              {"Mobility"},
	"mobility.speed":              {"Speed", "m/s"},
	"mobility.speed_spread":       {"Spread of speeds"},
	"mobility.pause":              {"Pause"},
	"mobility.map":                {"Map"},
	"network.groups":              {"Groups"},
	"mobility.file":               {"Trace"},
	"mobility.slaw.hurst":         {"Hurst parameter"},
	"mobility.slaw.cluster_range": {"Cluster range", "m"},

	"channel.model":              {"Channel"},
	"channel.rts":                {"RTS/CTS"},
	"channel.fading":             {"Nakagami's m"},
	"channel.shadowing":          {"Shadowing", "dB"},
	"channel.path_loss_exponent": {"Path loss exponent"},
	"channel.detection":          {"Detection threshold", "dBm"},
	"channel.rate_control":       {"Rate control"},
	"energy.battery":             {"Battery", "J"},
	"energy.idle":                {"Idle power", "W"},
	"energy.cellular":            {"Cellular power", "W"},
	"channel.sense_range":        {"Sensing range", "m"},
	"channel.data_rate":          {"Data rate", "Mb/s"},
	"channel.control_rate":       {"Control rate", "Mb/s"},
	"channel.broadcast_rate":     {"Broadcast rate", "Mb/s"},
	"channel.frame_size":         {"Frame size"},
	"channel.queue":              {"Queue length", "frames"},
	"cellular.rate":              {"Cellular rate", "Mb/s"},

	"content.items":             {"Items"},
	"content.size":              {"Item size"},
	"content.air_size":          {"Item size on the air"},
	"content.size_distribution": {"Distribution of sizes"},
	"content.size_spread":       {"Spread of sizes"},
	"content.rate":              {"Request rate per item", "requests/s per node"},
	"content.total_rate":        {"Request rate", "requests/s per node"},
	"content.popularity":        {"Popularity", "share of nodes"},
	"content.zipf":              {"Zipf exponent"},
	"content.tastes":            {"Groups of taste"},
	"content.taste_shift":       {"Shift between tastes", "items"},
	"content.origins":           {"Origins"},
	"content.requests":          {"Request log"},
	"content.update_interval":   {"Time between updates"},
	"content.think_time":        {"Think time"},
	"content.validity":          {"Validity"},
	"storage.capacity":          {"Capacity per node"},
	"storage.eviction":          {"Eviction"},

	"messages.interval":         {"Time between messages"},
	"messages.size":             {"Message size"},
	"messages.ttl":              {"Life of a message"},
	"faults.loss":               {"Chance of loss"},
	"faults.uptime":             {"Mean uptime"},
	"faults.partition_interval": {"Mean time until a partition"},
	"faults.partition_length":   {"Mean length of a partition"},
	"messages.pairs":            {"Pairs of nodes"},
	"faults.downtime":           {"Mean downtime"},

	"protocol.name":              {"Protocol"},
	"protocol.budget":            {"Budget"},
	"protocol.budget_mode":       {"Budget mode"},
	"protocol.tolerance":         {"Tolerance"},
	"protocol.rule":              {"Rule"},
	"protocol.handover":          {"Hand-over"},
	"protocol.storage_time":      {"Storage time"},
	"protocol.initial_copies":    {"First copies"},
	"protocol.replicas":          {"Replicas in all"},
	"protocol.strategy":          {"Allocation"},
	"protocol.discovery":         {"Discovery"},
	"protocol.ttl":               {"TTL", "hops"},
	"protocol.timeout":           {"Timeout"},
	"protocol.attempts":          {"Attempts"},
	"protocol.relay":             {"Relaying"},
	"protocol.silent_rounds":     {"Silent rounds"},
	"protocol.election_timeout":  {"Election timeout"},
	"protocol.route_lifetime":    {"Life of a route"},
	"protocol.binary":            {"Binary spraying"},
	"protocol.time_unit":         {"Time unit of aging"},
	"protocol.copies":            {"Copies"},
	"protocol.relocation_period": {"Relocation period"},
	"protocol.hops_saved":        {"Hops that a path must save"},
	"protocol.small_size":        {"Size of a small item"},
}
