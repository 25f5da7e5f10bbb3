package memory

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// systemLimits lists how much more the process can get, by each thing that bounds it.
func systemLimits() []Limit {
	root := os.DirFS("/")
	limits := append(cgroupLimits(root), machineLimits(root)...)
	for _, r := range []struct {
		resource     int
		used, source string
	}{{syscall.RLIMIT_AS, "VmSize:", "ulimit -v leaves"}, {syscall.RLIMIT_DATA, "VmData:", "ulimit -d leaves"}} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(r.resource, &limit) == nil && limit.Cur < unlimited {
			used, _ := field(root, "proc/self/status", r.used)
			limits = append(limits, Limit{max(int64(limit.Cur)-used, 0), r.source})
		}
	}
	return limits
}

// machineLimits leaves out swap. The garbage collector visits the whole heap, so a run that swaps hardly moves.
func machineLimits(root fs.FS) []Limit {
	if available, ok := field(root, "proc/meminfo", "MemAvailable:"); ok {
		return []Limit{{available, "this machine has free"}}
	}
	return nil
}

// unlimited is below what the kernel writes for no limit, and above any real one.
const unlimited = 1 << 60

// field reads the bytes on the line that a name starts, or with no name those that a file starts with.
func field(root fs.FS, file, name string) (bytes int64, ok bool) {
	text, _ := fs.ReadFile(root, file) // a missing file has no such line
	for line := range strings.Lines(string(text)) {
		words := strings.Fields(line)
		if name == "" {
			words = slices.Insert(words, 0, "")
		}
		if len(words) < 2 || words[0] != name {
			continue
		}
		bytes, err := strconv.ParseInt(words[1], 10, 64)
		if slices.Contains(words, "kB") {
			bytes *= 1024
		}
		return bytes, err == nil
	}
	return 0, false
}

// cgroupLayout says where one version of cgroups keeps a group's memory.
type cgroupLayout struct {
	mount string
	// limitFiles each hold a limit. Beyond memory.high the kernel throttles the process almost to a stop.
	limitFiles []string
	// usedFields are the lines of memory.stat that the kernel cannot drop, as it can cached files.
	usedFields []string
}

var (
	cgroupV1 = cgroupLayout{"sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}, []string{"total_rss", "total_shmem"}}
	cgroupV2 = cgroupLayout{"sys/fs/cgroup", []string{"memory.max", "memory.high"}, []string{"anon", "shmem"}}
)

// cgroupLimits reads the process's control group and all above it.
func cgroupLimits(root fs.FS) []Limit {
	var limits []Limit
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // a system without cgroups has no such file
	for line := range strings.Lines(string(groups)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) < 3 {
			continue
		}
		layout := cgroupV2
		if slices.Contains(strings.Split(parts[1], ","), "memory") {
			layout = cgroupV1
		} else if parts[1] != "" {
			continue
		}
		// A container may see its own group at the mount's root, under whatever name.
		for group := path.Join("/", parts[2]); ; group = path.Dir(group) {
			limits = append(limits, layout.limitsOf(root, path.Join(layout.mount, group))...)
			if group == "/" {
				break
			}
		}
	}
	return limits
}

func (l cgroupLayout) limitsOf(root fs.FS, group string) []Limit {
	var limits []Limit
	for _, file := range l.limitFiles {
		if limit, ok := field(root, path.Join(group, file), ""); ok && limit < unlimited {
			limits = append(limits, Limit{max(limit-l.usedBy(root, group), 0), "this process's cgroup leaves"})
		}
	}
	return limits
}

func (l cgroupLayout) usedBy(root fs.FS, group string) (used int64) {
	for _, name := range l.usedFields {
		bytes, _ := field(root, path.Join(group, "memory.stat"), name)
		used += bytes
	}
	return used
}
