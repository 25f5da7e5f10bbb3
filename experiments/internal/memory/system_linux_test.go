package memory

import (
	"slices"
	"testing"
	"testing/fstest"
)

func TestCgroupLimits(t *testing.T) {
	const v1, v2 = "sys/fs/cgroup/memory/", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		files map[string]string
		want  []int64
	}{
		"version 2, limited above the process's own group": {map[string]string{
			"proc/self/cgroup": "0::/job/step\n", v2 + "job/step/memory.max": "max\n",
			v2 + "job/memory.max": "4000\n", v2 + "job/memory.stat": "anon_thp 7\nanon 1000\nfile 2500\n",
		}, []int64{3000}},
		"version 1, with an unlimited root": {map[string]string{
			"proc/self/cgroup": "5:cpu:/other\n4:cpuacct,memory:/job\n0::/\n", v1 + "memory.limit_in_bytes": "9223372036854771712\n",
			v1 + "job/memory.limit_in_bytes": "4000\n", v1 + "job/memory.stat": "rss 1\ntotal_rss 500\n",
		}, []int64{3500}},
		"a container that sees only its own group": {map[string]string{
			"proc/self/cgroup": "4:memory:/docker/abc\n", v1 + "memory.limit_in_bytes": "2000\n",
		}, []int64{2000}},
		"version 2, with memory.high and shared memory": {map[string]string{
			"proc/self/cgroup": "0::/job\n", v2 + "job/memory.max": "max\n", v2 + "job/memory.high": "4000\n",
			v2 + "job/memory.stat": "anon 1000\nfile 2500\nshmem 2000\nshmem_thp 9\n",
		}, []int64{1000}},
		"version 1, with shared memory": {map[string]string{
			"proc/self/cgroup": "4:memory:/\n", v1 + "memory.limit_in_bytes": "4000\n",
			v1 + "memory.stat": "shmem 1\ntotal_rss 500\ntotal_shmem 700\n",
		}, []int64{2800}},
		"no cgroups": {},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		var got []int64
		for _, limit := range cgroupLimits(root) {
			got = append(got, limit.Bytes)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestThisMachineHasALimit(t *testing.T) {
	if got := found(); got.Bytes < 1e8 || got.Bytes > 1e14 {
		t.Errorf("found %v", got)
	}
}

func TestSlurmGrant(t *testing.T) {
	t.Setenv("SLURM_MEM_PER_NODE", "")
	t.Setenv("SLURM_MEM_PER_CPU", "100")
	t.Setenv("SLURM_CPUS_ON_NODE", "3")
	if got := slurmGrant(); got != 300<<20 {
		t.Errorf("three cores of 100 MiB are %d bytes", got)
	}
}

func TestSwapIsNotFreeMemory(t *testing.T) {
	root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemAvailable: 2 kB\nSwapFree: 8 kB\n")}}
	if got := machineLimits(root); len(got) != 1 || got[0].Bytes != 2048 {
		t.Errorf("got %v", got)
	}
}
