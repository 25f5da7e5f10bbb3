package collect

import "time"

// A download counts when its last byte arrives. One that its node's leaving or the end of the run
// cuts short counts for nothing.

// Download notes that a node asks for a cellular download, which is a refresh if it holds the item.
func (c *Collector) Download(node int32, refresh bool) {
	if c.downloading == nil {
		c.downloading = map[int32][]bool{}
	}
	c.downloading[node] = append(c.downloading[node], refresh)
}

// Downloaded notes the end of the first of a node's downloads.
func (c *Collector) Downloaded(at time.Duration, node int32, bytes int64) {
	cellular, queue := &c.metrics.Cellular, c.downloading[node]
	count, total := &cellular.Downloads, &cellular.DownloadBytes
	if refresh := queue[0]; refresh {
		count, total = &cellular.Refreshes, &cellular.RefreshBytes
	}
	c.downloading[node] = queue[1:]
	c.tally(at, count, 1)
	c.tally(at, total, bytes)
	c.tally(at, &cellular.Bytes, bytes)
}

// CancelDownloads forgets those of a node that has left.
func (c *Collector) CancelDownloads(node int32) { delete(c.downloading, node) }
