package motion

// Area is a rectangle, or with Round the disc that fits into it.
type Area struct {
	Box
	Round bool
}

// Contains tells whether a point is inside or on the edge.
func (a Area) Contains(p Point) bool {
	if a.Round {
		return p.Distance(Point{(a.Min.X + a.Max.X) / 2, (a.Min.Y + a.Max.Y) / 2}) <= (a.Max.X-a.Min.X)/2
	}
	return a.Extend(p) == a.Box
}
