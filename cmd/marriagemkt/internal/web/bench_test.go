package web

import (
	"fmt"
	"runtime"
	"testing"
)

// moved is a request whose sliders are somewhere new, so that no cache can answer it.
func moved(scenario string, i int) string {
	return fmt.Sprintf(`{"scenario":%q,"page":"%d","set":{"fertility.marriage_effect":%g},"policies":[{"lever":"marriage","from":2025,"multiply":%g}]}`, scenario, i, float64(i%1000)/1000, 1+float64(i)/1e4)
}

func benchmarkRoute(b *testing.B, path string) {
	for _, name := range []string{"usa", "sweden", "austria-1979"} {
		b.Run(name, func(b *testing.B) {
			s := New(Config{First: prepared(b, name), Host: "127.0.0.1"})
			for i := 0; b.Loop(); i++ {
				fetch(b, s, path, moved(name, i))
			}
		})
	}
}

func BenchmarkSlider(b *testing.B) { benchmarkRoute(b, "/api/run") }
func BenchmarkReport(b *testing.B) { benchmarkRoute(b, "/api/report") }

// BenchmarkHeap reports the memory that is still held after 100 and after 1,000 requests.
func BenchmarkHeap(b *testing.B) {
	for b.Loop() {
		s := New(Config{First: prepared(b, "austria-1979"), Host: "127.0.0.1"})
		for i := 1; i <= 1000; i++ {
			if fetch(b, s, "/api/run", moved("austria-1979", i)); i == 100 || i == 1000 {
				var stats runtime.MemStats
				runtime.GC()
				runtime.GC() // the second empties the pools
				runtime.ReadMemStats(&stats)
				b.ReportMetric(float64(stats.HeapAlloc)/1e6, fmt.Sprint("MB-after-", i))
			}
		}
		runtime.KeepAlive(s)
	}
}
