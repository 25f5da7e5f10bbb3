package dtn

import (
	"iter"
	"math/bits"
	"slices"
)

// set holds the numbers of messages, a bit each.
type set []uint64

func (s set) has(number int) bool { return number>>6 < len(s) && s[number>>6]>>(number&63)&1 != 0 }

func (s *set) add(number int) {
	if missing := number>>6 + 1 - len(*s); missing > 0 {
		*s = append(*s, make(set, missing)...)
	}
	(*s)[number>>6] |= 1 << (number & 63)
}

// remove takes out a number that is in the set.
func (s set) remove(number int) { s[number>>6] &^= 1 << (number & 63) }

// except yields the numbers that another set lacks, in ascending order.
func (s set) except(other set) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			if i < len(other) {
				word &^= other[i]
			}
			for ; word != 0; word &= word - 1 {
				if !yield(i<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// merge adds the numbers of another set.
func (s *set) merge(other set) {
	if missing := len(other) - len(*s); missing > 0 {
		*s = append(*s, make(set, missing)...)
	}
	for i, word := range other {
		(*s)[i] |= word
	}
}

func (s set) count() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// shared lists the numbers that another set has too.
func (s set) shared(other set) []int {
	both := make(set, min(len(s), len(other)))
	for i := range both {
		both[i] = s[i] & other[i]
	}
	return slices.Collect(both.except(nil))
}
