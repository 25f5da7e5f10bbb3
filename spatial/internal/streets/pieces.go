package streets

import "slices"

// pieces numbers the sets of points that can all reach each other, by Kosaraju's method.
func (g *Graph) pieces(oneWay bool) (pieceOf []int) {
	passable := func(from, to int32) bool { return !oneWay || !g.banned[[2]int32{from, to}] }
	order := make([]int32, len(g.Points))
	for point := range order {
		order[point] = int32(point)
	}
	if oneWay {
		order = g.finishingOrder(passable)
		slices.Reverse(order)
	}
	pieceOf, piece := slices.Repeat([]int{-1}, len(g.Points)), 0
	for _, first := range order {
		if pieceOf[first] >= 0 {
			continue
		}
		pieceOf[first] = piece
		for stack := []int32{first}; len(stack) > 0; {
			point := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, e := range g.edges[point] {
				if pieceOf[e.to] < 0 && passable(e.to, point) {
					pieceOf[e.to] = piece
					stack = append(stack, e.to)
				}
			}
		}
		piece++
	}
	return pieceOf
}

// finishingOrder lists the points as a depth-first search leaves them for good.
func (g *Graph) finishingOrder(passable func(from, to int32) bool) (order []int32) {
	seen, tried := make([]bool, len(g.Points)), make([]int, len(g.Points))
	for first := range int32(len(g.Points)) {
		if seen[first] {
			continue
		}
		seen[first] = true
		for path := []int32{first}; len(path) > 0; {
			point := path[len(path)-1]
			if tried[point] == len(g.edges[point]) {
				order, path = append(order, point), path[:len(path)-1]
				continue
			}
			next := g.edges[point][tried[point]].to
			tried[point]++
			if !seen[next] && passable(point, next) {
				seen[next], path = true, append(path, next)
			}
		}
	}
	return order
}

// direct removes the edges that go against one-way streets. That makes no path shorter, so the landmarks'
// bounds still hold. The span does not, and becomes the longest way to the middle and on from there.
func (g *Graph) direct() {
	all := g.edges
	keep := func(banned func(from, to int32) bool) {
		g.edges = make([][]edge, len(all))
		for from, edges := range all {
			g.edges[from] = slices.DeleteFunc(slices.Clone(edges), func(e edge) bool { return banned(int32(from), e.to) })
		}
	}
	keep(func(from, to int32) bool { return g.banned[[2]int32{to, from}] })
	g.Span = slices.Max(newSearch(g).distancesFrom(g.middle))
	keep(func(from, to int32) bool { return g.banned[[2]int32{from, to}] })
	g.Span += slices.Max(newSearch(g).distancesFrom(g.middle))
}
