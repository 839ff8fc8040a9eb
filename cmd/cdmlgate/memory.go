package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// By default Go collects once the heap has doubled. That is too often for a
// register that streams through a few megabytes, and too seldom for the indexes of
// millions of trades, which hold no pointers and so cost little to collect around.
const (
	minHeapGrowth = 32 << 20
	minGCPercent  = 10
	// largeScan is the size of a heap with pointers from which collecting costs more than the memory that it saves.
	largeScan = 176 << 20
	// peakLasts is how long the heap may return to its largest size. After that, a daemon gives the memory back.
	peakLasts = time.Minute
)

// tuneGC sets the size at which the heap is next collected. It does nothing if the user has set GOGC or GOMEMLIMIT.
func tuneGC() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		adjustGCPercent(heapPeak{})
	}
}

// adjustGCPercent runs after each collection, because it registers itself as the cleanup of an unreachable object.
func adjustGCPercent(peak heapPeak) {
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(heap)
	debug.SetGCPercent(peak.growthPercent(heap[0].Value.Uint64(), heap[1].Value.Uint64(), time.Now()))
	runtime.AddCleanup(new(*byte), adjustGCPercent, peak)
}

// heapPeak is the largest size that a large heap was lately allowed. To collect below it would save little memory.
type heapPeak struct {
	size uint64
	at   time.Time
}

// growthPercent lets the heap grow by half of its part with pointers, which is what a collection must scan, or by all
// of that part if it is large. It may always grow by minHeapGrowth and by minGCPercent, and up to the peak.
func (p *heapPeak) growthPercent(live, scanned uint64, now time.Time) int {
	const minHeap = 4 << 20 // Go's own floor, which the percentage scales too
	live = max(live, minHeap)
	growth := min(scanned, live)
	if growth < largeScan {
		growth /= 2
	}
	goal := live + max(growth, minHeapGrowth, live*minGCPercent/100)
	switch {
	case goal < p.size && now.Sub(p.at) <= peakLasts:
		goal = p.size
	case growth >= largeScan:
		p.size, p.at = goal, now
	}
	return int((100*(goal-live) + live/2) / live)
}
