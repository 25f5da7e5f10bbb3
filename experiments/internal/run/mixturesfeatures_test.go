package run

// feature is some settings that a mixture has with a certain chance.
type feature struct {
	chance float64
	// options has one line for each way to use the feature, of which a mixture takes one. A line is
	// assignments without spaces. @name is a file of mixtureFiles.
	options string
}

// mixtureBase is where every mixture starts: a busy network that takes a few milliseconds.
const mixtureBase = "network.nodes=12 warmup=0 duration=40 liveness.within=never"

// contentBase and messagesBase give work to the protocols that take content, and to all the others.
const (
	contentBase  = "content.items=3 content.rate=0.05 content.size=30kB cellular.rate=2"
	messagesBase = "messages.interval=2"
)

// features is every setting that mixtures draw from. Protocols and keys with a list of choices need no
// line, since a mixture finds them by itself. A setting of another protocol or channel is harmless.
var features = []feature{
	{0.3, `warmup=5
		duration=7 metrics.interval=1`},
	{0.3, `engine.lookahead=100us
		engine.lookahead=20ms`},

	// Places and movement.
	{0.4, `network.density=1500
		network.density=80
		network.width=600 network.height=40
		network.range=40`},
	{0.8, `mobility.speed=20 mobility.pause=1
		mobility.speed=5 mobility.speed_spread=0.5 mobility.pause=3 mobility.pause_spread=1
		mobility.model=static
		network.layout=complete
		network.layout=ring
		network.layout=grid
		mobility.model=slaw mobility.speed=10 mobility.slaw.waypoints=40 mobility.slaw.discard=10 mobility.slaw.min_pause=1 mobility.slaw.max_pause=9
		mobility.map=@streets.wkt mobility.speed=10 mobility.pause=2
		mobility.map=@streets.wkt mobility.speed=10 mobility.pause=2 network.groups=[{nodes=3,route="@stops.csv",discard=9},{nodes=4,pois=["@stops.csv"],poi_shares=[0.6],discard=9},{}]
		mobility.map=@streets.wkt mobility.speed=10 mobility.pause=0 network.groups=[{nodes=3,route="@streets.wkt",route_type="shuttle",first_stop=2},{nodes=4,model="random-turns",discard=9},{}]
		mobility.speed=10 mobility.pause=1 network.groups=[{nodes=3,route="@stops.csv",discard=9},{nodes=3,places_file="@stops.csv"},{}]
		mobility.file=@positions.csv mobility.max_gap=6
		mobility.file=@positions.csv mobility.from=4 mobility.until=50
		mobility.file=@contacts.txt
		mobility.file=@contacts.txt mobility.min_contact=1`},
	{0.2, `network.groups=[{nodes=4,speed=15,capacity="70kB"},{name="rest"}]
		network.groups=[{nodes=4,range=40},{nodes=1,radios=[]},{range=160}]
		network.groups=[{nodes=5,data_rate=2},{data_rate=12}]
		network.radios=[{name="near",range=60},{name="far",range=250,data_rate=1}] network.groups=[{nodes=4,radios=["near","far"]},{}]
		network.groups=[{nodes=5,protocol={budget="5kB",storage_time=3,ttl=2,copies=2,heartbeat="200ms",aging=0.5,beacon=3}},{}]
		network.groups=[{nodes=6,capacity="1kB"},{nodes=6,pause=0}]
		network.groups=[{nodes=4,ttl=3,discard=2},{nodes=2,ttl="never"},{}]
		network.groups=[{nodes=2,places=["50,50","120,90"]},{nodes=3,model="random-walk",speed=9,pause=1,discard=5},{name="rest"}]
		network.groups=[{nodes=4,model="waypoint",area="100,100,60",speed=9,pause=1,discard=0},{name="rest"}]`},

	// The channel.
	{0.4, `channel.data_rate=1 channel.control_rate=1 channel.broadcast_rate=1
		channel.data_rate=6 channel.control_rate=6
		channel.data_rate=0.2`},
	{0.3, `channel.sense_range=180
		channel.frame_size=400B
		channel.queue=2 channel.backlog=1
		channel.patience=20ms`},
	{0.5, `channel.delay=20ms
		channel.delay=[1ms,2s]`},
	{0.3, `channel.fading=1
		channel.shadowing=6 channel.shadowing_distance=5
		channel.path_loss_exponent=4 channel.noise_figure=10
		channel.detection=-90 channel.sensitivity=-95`},

	// Energy and faults.
	{0.3, `energy.enabled=true
		energy.battery=20
		energy.battery=0.2 energy.idle=0.001 energy.send=3 energy.receive=2 energy.cellular=0.1`},
	{0.2, `faults.loss=0.2`},
	{0.15, `faults.duplicate=0.3`},
	{0.15, `faults.pause_interval=5 faults.pause_length=2
		faults.pause_interval=300ms faults.pause_length=20ms`},
	{0.15, `faults.drift=0.001
		faults.drift=0.5`},
	{0.3, `faults.uptime=10 faults.downtime=2
		faults.uptime=2 faults.downtime=50ms
		faults.uptime=60 faults.downtime=forever`},
	{0.2, `faults.until=15`},
	{0.25, `faults.partition_interval=5 faults.partition_length=3
		faults.partition_interval=300ms faults.partition_length=100ms`},
	{0.2, `faults.schedule=[{at=3,crash=[0,1]},{at=3.0005,recover=[1]},{at=20,recover=[0]}]
		faults.schedule=[{at=0,partition=[0,1,2]},{at=2,partition=[2,5]},{at=25,heal=true}]
		faults.schedule=[{at=0,pause=[0,1]},{at=3,resume=[0],crash=[1]},{at=4,recover=[1]},{at=9,resume=[1],duplicate=1}]
		faults.schedule=[{at=2,partition=[0,1,2],one_way="out"},{at=5,partition=[2,5],one_way="in"},{at=25,heal=true}]
		faults.schedule=[{at=3,clock=[0,1],rate=0.2},{at=9,clock=[1,2],rate=4},{at=20,clock=[0,1,2],rate=1}]
		faults.schedule=[{at=0,crash=[0]},{at=4,loss=1},{at=6,loss=0,recover=[0]}]`},

	// Storage and the protocols' own numbers.
	{0.4, `storage.capacity=70kB
		storage.capacity=35kB`},
	{0.7, `protocol.budget=200kB protocol.storage_time=5
		protocol.budget=20kB protocol.storage_time=2 protocol.initial_copies=4`},
	{0.3, `protocol.timeout=50ms protocol.attempts=2
		protocol.pgb_window=500ms
		protocol.ttl=1`},
	{0.7, `protocol.relocation_period=7 protocol.replicas=8`},
}

// contentFeatures is for the protocols that take content.
var contentFeatures = []feature{
	{0.4, `content.popularity=0.4
		content.total_rate=0.2 content.items=9 content.zipf=0.8
		content.total_rate=0.2 content.items=6 content.zipf=1 content.tastes=2 content.taste_shift=2
		content.requests=@requests.csv
		content.requests=@requests.csv content.deal=true
		content.schedule=[{at=10,item=1,rate=0.3},{at=20,item=2,popularity=0}]`},
	{0.3, `content.air_size=300kB
		content.size=500B
		content.size_distribution=uniform content.size_spread=0.9`},
	{0.3, `content.validity=7 content.clock_skew=500ms
		content.update_interval=5`},
	{0.2, `content.think_time=3
		content.think_time=1 content.items=6 content.zipf=1 content.taste_grid=[3,2]`},
	{0.2, `cellular.enabled=false content.origins=3
		cellular.enabled=false content.origin_places=[{x=0,y=0},{x=60,y=30}]`},
	{0.7, `protocol.hello_period=1 protocol.rumour_period=4 protocol.rumour_steps=5`},
	{0.3, `content.origins=2
		content.origins=all`},
	{0.15, `optimum.enabled=true optimum.interval=10 optimum.effort=0.05
		optimum.enabled=true optimum.budget=100kB optimum.storage_time=10 optimum.ttl=2 optimum.hops_per_mb=5 optimum.effort=0.05
		optimum.pin=true optimum.interval=10 optimum.effort=0.05`},
}

// messageFeatures is for the other protocols.
var messageFeatures = []feature{
	{0.6, `messages.size=[1kB,60kB]
		messages.size=30kB messages.pairs=2
		messages.interval=never messages.file=@messages.csv`},
	{0.5, `clients.think_time=200ms clients.keys=2 clients.hold=5ms
		clients.until=10`},
	{0.4, `messages.ttl=8
		messages.until=20`},
	{0.3, `messages.interval=never messages.gap=[0.5,2] messages.from=0..3 messages.to=[2,5] messages.start=3 messages.prefix=M
		messages.generators=[{gap=1,to=0,size="20kB",ttl=5},{interval=3,from=["1..2"],pairs=1}]`},
	{0.3, `protocol.familiar=2 protocol.window=10 protocol.lead=1 protocol.transit=1`},
}

// notMixed gives the reason for each key, or table of keys, that no mixture sets.
var notMixed = map[string]string{
	"engine.dispatch": "every mixture is run under each",
	"engine.regions":  "every mixture is run with several",
	"mobility.slaw":   "it only shapes the movement",
	"mobility.format": "it says how a file is read", "mobility.columns": "it says how a file is read",
	"mobility.date_order": "it says how a file is read", "mobility.coordinates": "it says how a file is read",
	"mobility.encoding": "it says how a file is read", "mobility.decimal": "it says how a file is read",
	"mobility.box": "it only cuts a file", "mobility.max_nodes": "it only cuts a file",
	"mobility.max_speed": "it only cuts a file", "mobility.contact_step": "it says how a file is read",
	"content.columns": "it says how a file is read", "content.request_gap": "it says how a file is read",
	"messages.columns": "it says how a file is read", "protocol.columns": "it says how a file is read",
	"network.columns":    "it says how a file is read",
	"mobility.min_nodes": "it says how a file is read",
	"liveness.within":    "no protocol makes progress on every network, so mixtures switch it off",
	"clients.order":      "a protocol keeps only the order that it was written for",
	"protocol.bug":       "it breaks invariants on purpose",
}
