package scenario

// checkNoContent refuses what makes no sense with an empty catalogue.
func (d draft) checkNoContent() error {
	switch {
	case d.Search() != nil:
		return d.errorf("content.items",
			"the protocol %s needs content; set at least 1, or choose another protocol.name", d.Protocol.Name)
	case d.Optimum.Enabled || d.Optimum.Pin:
		return d.errorf("content.items", "is 0, so the optimum has nothing to place; leave [optimum] out")
	case len(d.Content.Schedule) > 0:
		return d.errorf("content.schedule",
			"content.items is 0, so there is no demand to change; remove one of the two")
	}
	d.Content.AirSize = d.Content.Size
	return nil
}
