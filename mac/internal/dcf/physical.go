package dcf

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/mac/internal/sinr"
)

// This file runs the DCF over a physical radio in place of the disc of medium.go. Before each of a
// station's events, what the radio has perceived is copied into the carrierSense that the DCF reads.
//
// No frame moves another station's timer, since its fate is not known when it begins. Every station
// is treated as armBackoff treats those on a border.

// physical is the radio, as one region uses it.
type physical struct {
	*sinr.Medium
	timings                    [sinr.Modes]linkTiming
	highestRate, broadcastRate sinr.Rate
	// By node: the rate of its exchange, and under rate adaptation its links.
	rates []sinr.Rate
	arf   []sinr.ARF

	hearers []int32
}

// linkTiming is the exchange at one data rate.
type linkTiming struct {
	params           radio.Params
	controlRate      sinr.Rate
	ackTime, rtsTime time.Duration
}

// NewPhysical returns a channel over the radio of config.Radio.Physical, with nothing on the air.
// The sense range is the cut-off, beyond which a frame has no effect.
func NewPhysical(config radio.Config) radio.Channel {
	nodes, phy := config.View.Nodes(), &config.Radio.PHY
	p := &physical{
		Medium: sinr.New(config), rates: make([]sinr.Rate, nodes),
		highestRate: sinr.RateOf(phy, config.Radio.DataRate), broadcastRate: sinr.RateOf(phy, config.Radio.BroadcastRate),
	}
	for rate, mbps := range phy.OFDMRates {
		params := config.Radio.AtRate(mbps)
		p.timings[rate] = linkTiming{params, sinr.RateOf(phy, params.ControlRate), params.AckTime(), params.RTSTime()}
	}
	if config.Radio.Physical.ARF {
		p.arf = make([]sinr.ARF, nodes)
	}
	c := newChannel(config)
	c.shared.physical, c.shared.grayZone = p, config.Radio.Physical.GrayZone
	for node := range c.shared.carriers {
		c.shared.carriers[node].border = true
	}
	return c
}

func (p *physical) forRegion() *physical {
	own := *p
	own.Medium, own.hearers = p.ForRegion(), nil
	return &own
}

// perceive prepares a station's event.
func (c *part) perceive(node int32, at time.Duration) {
	p, s := c.physical, &c.stations[node]
	c.useRate(p.rates[node])
	if s.phase == idle {
		p.Activate(node, at)
	}
	c.sense(node, at)
	switch s.phase {
	case backingOff:
		s.resumeAt = c.carriers[node].idleFrom(c.Radio.DIFS)
		c.showFreeze(node, at, s.resumeAt)
	case ctsDue, ackDue:
		if s.reached {
			c.sense(s.to, at)
		}
		if s.phase == ackDue && !c.addresseeDecoded(s) {
			p.report(node, false)
		}
	case dataDue:
		c.responded(node, at, at-c.Radio.SIFS-c.ackTime)
	case ackEnds:
		p.report(node, c.responded(node, at, at-c.ackTime))
	case timedOut:
		p.Hold(node, at)
		c.sense(node, at)
	case broadcastEnd:
		for _, peer := range s.receivers {
			c.sense(peer, at)
		}
	case idle:
	}
}

// sense copies what a node's radio knows to its carrierSense.
func (c *part) sense(node int32, at time.Duration) {
	e, known := &c.carriers[node], c.physical.Perceive(node, at)
	e.frame, e.nav = serial(known.Decoded), known.NAV
	e.busyUntil, e.gap = known.BusyUntil, known.IdleFrom-known.BusyUntil
}

// responded tells whether a station has decoded the CTS or the ACK that began at some instant. If
// not, it may not even have noticed that, so it waits as long as for a timeout.
func (c *part) responded(node int32, at, began time.Duration) bool {
	if c.carriers[node].decoded(c.stations[node].frame) {
		return true
	}
	c.physical.Hold(node, began-c.Radio.SIFS+c.Radio.ResponseTimeout())
	c.sense(node, at)
	return false
}

func (p *physical) report(node int32, acknowledged bool) {
	if p.arf != nil {
		p.arf[node].Report(acknowledged, p.highestRate)
	}
}

// useRate sets the times of control frames for the station whose event is running.
func (c *part) useRate(rate sinr.Rate) {
	timing := &c.physical.timings[rate]
	c.ackTime, c.rtsTime = timing.ackTime, timing.rtsTime
}

// chooseRate prepares an attempt at a unicast frame.
func (c *part) chooseRate(node int32) {
	p, s := c.physical, &c.stations[node]
	rate := p.highestRate
	if p.arf != nil {
		rate = p.arf[node].Choose(s.to, rate)
	}
	p.rates[node] = rate
	s.dataTime = p.timings[rate].params.DataTime(s.payload)
	c.useRate(rate)
}

// radiate is the rest of transmit.
func (c *part) radiate(s *station, kind string, from, to int32, at, length, reservation time.Duration) {
	p := c.physical
	frame := sinr.Frame{Serial: uint64(s.frame), From: from, To: to, Length: length, Reservation: reservation}
	audience, neighbours := c.View.Audience(from, at)
	if to == radio.Everyone {
		frame.Rate = p.broadcastRate
		if c.grayZone || s.fifo.Front().Flow >= 0 {
			s.receivers = p.AppendDetectors(s.receivers, audience[neighbours:], frame, at)
		}
		for _, node := range s.receivers {
			p.Listen(node, at, at+length)
		}
	} else {
		frame.Rate = p.rates[s.frame.station()]
		if kind != "data" {
			frame.Rate = p.timings[frame.Rate].controlRate
		}
		s.reached = listed(audience[:neighbours], to) || listed(audience[neighbours:], to)
		if s.reached {
			p.Listen(to, at, at+length)
		}
	}
	if c.Meter != nil {
		p.hearers = p.AppendDetectors(p.hearers[:0], audience, frame, at)
		c.Meter.Frame(at, length, from, p.hearers)
	}

	// The nanosecond stands for the frame's flight, as in the radio.
	for _, stopped := range p.Transmit(frame, at) {
		if c.carriers[stopped.Node].contending && c.stations[stopped.Node].countDown(&c.Radio.PHY, at+1-stopped.CountedFrom) {
			p.Hold(stopped.Node, at)
			c.showFreeze(stopped.Node, at, at+length+c.Radio.DIFS)
		}
	}
}

func listed(ascending []int32, node int32) bool {
	_, found := slices.BinarySearch(ascending, node)
	return found
}
