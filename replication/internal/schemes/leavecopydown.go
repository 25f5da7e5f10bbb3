package schemes

// LeaveCopyDown is the rule of Laoutaris, Che and Stavrakakis (Performance Evaluation 2006).
var LeaveCopyDown = Define("leave-copy-down", "only the first node after the server keeps a copy",
	func(*struct{}) Policy { return downPolicy{} })

type downPolicy struct{}

func (downPolicy) Handle(c *Cache, e Event) {
	// After a download ToServer is 0, and the requester is the first node.
	if (e.Kind == Passing || e.Kind == Obtained) && e.ToServer <= 1 {
		c.Keep(e.Item)
	}
}
