package lch

// indexBuilder fills an index on a goroutine of its own, while the reports are read.
type indexBuilder struct {
	index       *index
	filling     []referencedItem
	full, empty chan []referencedItem
	done        chan struct{}
}

type referencedItem struct {
	reference string
	item
}

func newIndexBuilder() *indexBuilder {
	const batches = 4
	b := &indexBuilder{index: newIndex(), full: make(chan []referencedItem, batches), empty: make(chan []referencedItem, batches), done: make(chan struct{})}
	for range batches - 1 {
		b.empty <- nil
	}
	go func() {
		defer close(b.done)
		for batch := range b.full {
			for i := range batch {
				b.index.add(batch[i].reference, batch[i].item)
			}
			b.empty <- batch[:0]
		}
	}()
	return b
}

func (b *indexBuilder) add(reference string, it item) {
	const batchSize = 2048
	b.filling = append(b.filling, referencedItem{reference, it})
	if len(b.filling) == batchSize {
		b.full <- b.filling
		b.filling = <-b.empty
	}
}

// finish completes the index. Call it once.
func (b *indexBuilder) finish() {
	b.full <- b.filling
	close(b.full)
	<-b.done
}
