package input

import (
	"archive/tar"
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// maxMembers bounds the files that are taken from an archive.
const maxMembers = 2 * MaxNodes

var archiveName = Pattern(`(?i)\.(zip|tar|tgz|tbz2?|tar\.(gz|bz2))$`)

// besideData matches what data sets ship with their data: notes, indexes and pictures.
var besideData = Pattern(`(?i)^[.~]|(^|[._-])(readme|licen[cs]e|copying)([._-]|$)|^mac3b?table|` +
	`^table\.exp\d|^(__macosx|_cabs\.txt|labels\.txt|thumbs\.db|desktop\.ini)$|` +
	`(\.(md|pdf|docx?|html?|toml|png|jpe?g|svg|params|ns_params|py|m|sh|bak)|~)$`)

// IsBesideData tells by its name that a file or folder is no part of a data set's data.
func IsBesideData(name string) bool { return besideData().MatchString(name) }

// IsRegular holds for a file that can be read more than once, unlike a pipe.
func IsRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// ArchiveOf finds the zip or tar archive that a path names, or leads into as in data.zip/ratings.csv.
// It is empty if there is none.
func ArchiveOf(path string) string {
	for path = filepath.Clean(path); path != filepath.Dir(path); path = filepath.Dir(path) {
		if archiveName().MatchString(path) && IsRegular(path) {
			return path
		}
	}
	return ""
}

// Unpacked calls read with a path, or, if that lies in an archive, with its place in a temporary copy.
// A folder there that holds just one file of data stands for that file.
func Unpacked(path string, read func(local string) error) error {
	archive := ArchiveOf(path)
	if archive == "" {
		return read(path)
	}
	folder, err := os.MkdirTemp("", "driftsim-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	inside := strings.TrimPrefix(filepath.Clean(path), archive)
	if err := extract(archive, folder); err != nil {
		return err
	}
	err = read(soleFile(folder + inside))
	var bad *Error
	if errors.As(err, &bad) {
		bad.File = strings.Replace(bad.File, folder, archive, 1)
		bad.Problem = strings.ReplaceAll(bad.Problem, folder, archive)
	}
	return err
}

// dataFiles lists the files below a folder, but for notes and the like.
func dataFiles(folder string) (files []string) {
	_ = filepath.WalkDir(folder, func(path string, entry fs.DirEntry, _ error) error {
		switch {
		case entry == nil || path == folder:
		case IsBesideData(entry.Name()) && entry.IsDir():
			return fs.SkipDir
		case !IsBesideData(entry.Name()) && !entry.IsDir():
			files = append(files, path)
		}
		return nil
	})
	return files
}

func soleFile(path string) string {
	if files := dataFiles(path); len(files) == 1 {
		return files[0]
	}
	return path
}

// folderProblem says that a file is wanted, and which there are.
func folderProblem(folder string) error {
	files := dataFiles(folder)
	if files == nil {
		return errors.New("this is a folder; name a file in it")
	}
	return fmt.Errorf("this is a folder or an archive; name a file in it, such as %s",
		strings.Join(files[:min(len(files), 5)], " or "))
}

// extractor writes an archive's regular files below a folder, within the limits for one packed file.
type extractor struct {
	folder  string
	room    int64 // bytes that may still be written
	members int
}

func extract(archive, folder string) error {
	file, err := os.Open(archive)
	if err != nil {
		return explain(archive, err, 0)
	}
	defer func() { _ = file.Close() }()
	size, _ := file.Seek(0, io.SeekEnd) // If this fails, so does reading.
	e := &extractor{folder: folder, room: min(MaxUnpackedBytes, max(MaxLineBytes, MaxPackingRatio*size))}
	if strings.EqualFold(filepath.Ext(archive), ".zip") {
		err = e.readZip(file, size)
	} else {
		err = e.readTar(io.NewSectionReader(file, 0, size))
	}
	var system *fs.PathError
	switch {
	case err == nil:
		return nil
	case errors.As(err, &system):
		return ErrorAt(archive, 0, "cannot unpack the archive into %s: %v; unpack it yourself, and name the folder",
			os.TempDir(), system.Err)
	}
	return ErrorAt(archive, 0, "cannot unpack the archive (%v); download it again, or unpack it yourself", err)
}

func (e *extractor) readZip(file io.ReaderAt, size int64) error {
	members, err := zip.NewReader(file, size)
	if err != nil {
		return err
	}
	for _, member := range members.File {
		content, err := member.Open()
		if err == nil {
			err = e.write(member.Name, member.Mode(), content)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *extractor) readTar(file io.Reader) error {
	plain, err := unpack(file, MaxUnpackedBytes)
	for members := tar.NewReader(plain); err == nil; {
		var member *tar.Header
		if member, err = members.Next(); errors.Is(err, io.EOF) {
			_, err = io.Copy(io.Discard, plain) // Reaching the end checks the checksum.
			return err
		}
		if err == nil && member.Typeflag == tar.TypeReg {
			err = e.write(member.Name, 0, members)
		}
	}
	return err
}

func (e *extractor) write(name string, mode fs.FileMode, content io.Reader) error {
	if !mode.IsRegular() {
		return nil
	}
	if e.members++; e.members > maxMembers || !filepath.IsLocal(name) {
		return fmt.Errorf("it has too many files, or one that lies outside it, at %s", Quote(name))
	}
	path := filepath.Join(e.folder, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	written, err := io.Copy(file, io.LimitReader(content, e.room+1))
	if e.room -= written; e.room < 0 {
		err = fmt.Errorf("it grows beyond %d times its size, or beyond %s", MaxPackingRatio, FormatBytes(MaxUnpackedBytes))
	}
	return cmp.Or(err, file.Close())
}
