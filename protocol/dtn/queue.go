package dtn

import (
	"cmp"
	"iter"
	"slices"
	"sort"
)

// queue keeps copies in order of a key, and of their stamps where keys are equal. It is a sorted list
// cut into blocks, so that a change moves few entries however long the list is. The zero value is empty.
//
// No two entries have the same key and stamp. No block is empty or longer than blockSize.
type queue[Key cmp.Ordered] struct {
	blocks [][]entry[Key]
	size   int
}

type entry[Key cmp.Ordered] struct {
	key   Key
	stamp uint64
	// number repeats the copy's, which spares a search two cache misses for each entry.
	number int
	copy   *Copy
}

const blockSize = 128

func (e *entry[Key]) isBefore(key Key, stamp uint64) bool {
	return e.key < key || e.key == key && e.stamp < stamp
}

// search finds the place of a key and stamp in a queue that is not empty.
func (q *queue[Key]) search(key Key, stamp uint64) (block, index int) {
	block = sort.Search(len(q.blocks)-1, func(b int) bool { return !q.blocks[b][len(q.blocks[b])-1].isBefore(key, stamp) })
	entries := q.blocks[block]
	return block, sort.Search(len(entries), func(i int) bool { return !entries[i].isBefore(key, stamp) })
}

// add enters a copy under its present stamp, unless it is there already.
func (q *queue[Key]) add(key Key, held *Copy) {
	added := entry[Key]{key, held.stamp, held.Number, held}
	if q.size == 0 {
		// The first block of an emptied queue serves again.
		q.blocks = slices.Grow(q.blocks, 1)[:1]
		q.blocks[0] = append(slices.Grow(q.blocks[0][:0], 8), added)
		q.size = 1
		return
	}
	block, index := q.search(key, held.stamp)
	if index < len(q.blocks[block]) && q.blocks[block][index] == added {
		return
	}
	q.size++
	entries := slices.Insert(q.blocks[block], index, added)
	if len(entries) > blockSize {
		q.blocks = slices.Insert(q.blocks, block+1, slices.Clone(entries[blockSize/2:]))
		entries = slices.Delete(entries, blockSize/2, len(entries))
	}
	q.blocks[block] = entries
}

// remove takes out the entry with a key and stamp, if there is one.
func (q *queue[Key]) remove(key Key, stamp uint64) {
	if q.size == 0 {
		return
	}
	block, index := q.search(key, stamp)
	switch entries := q.blocks[block]; {
	case index == len(entries) || entries[index].stamp != stamp:
	case q.size == 1:
		q.clear()
	case len(entries) == 1:
		q.blocks = slices.Delete(q.blocks, block, block+1)
		q.size--
	default:
		q.blocks[block] = slices.Delete(entries, index, index+1)
		q.size--
	}
}

func (q *queue[Key]) clear() { q.blocks, q.size = q.blocks[:0], 0 }

// at is the entry at a position, counted from 0.
func (q *queue[Key]) at(position int) *entry[Key] {
	block := 0
	for ; position >= len(q.blocks[block]); block++ {
		position -= len(q.blocks[block])
	}
	return &q.blocks[block][position]
}

// span is some neighbouring entries of a queue.
type span struct {
	first        *Copy
	start, count int
}

// spans yields the entries of each key, in order. The queue must not change meanwhile.
func (q *queue[Key]) spans() iter.Seq[span] {
	return func(yield func(span) bool) {
		var current span
		var key Key
		for _, entries := range q.blocks {
			for len(entries) > 0 {
				if current.count == 0 || entries[0].key != key {
					if current.count > 0 && !yield(current) {
						return
					}
					key, current = entries[0].key, span{first: entries[0].copy, start: current.start + current.count}
				}
				equal := len(entries)
				if entries[equal-1].key != key {
					equal = sort.Search(equal, func(i int) bool { return entries[i].key != key })
				}
				current.count += equal
				entries = entries[equal:]
			}
		}
		if current.count > 0 {
			yield(current)
		}
	}
}

// all yields the entries in order. The queue must not change meanwhile.
func (q *queue[Key]) all() iter.Seq[*entry[Key]] {
	return func(yield func(*entry[Key]) bool) {
		for _, entries := range q.blocks {
			for i := range entries {
				if !yield(&entries[i]) {
					return
				}
			}
		}
	}
}
