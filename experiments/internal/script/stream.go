package script

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// Stream is a conversation over a pair of byte streams. Closing it leaves them open.
type Stream struct {
	in  *bufio.Reader
	out io.Writer
	// buffer has the line being written, and long the one being read if it outgrows the reader.
	buffer, long []byte
}

// NewStream returns a conversation that reads from in and writes to out.
func NewStream(in io.Reader, out io.Writer) *Stream {
	return &Stream{in: bufio.NewReaderSize(in, 1<<16), out: out}
}

// Write sends one line.
func (s *Stream) Write(line []byte) error {
	s.buffer = append(append(s.buffer[:0], line...), '\n')
	_, err := s.out.Write(s.buffer)
	return err
}

// Read returns the next line, which holds until the next call.
func (s *Stream) Read() ([]byte, error) {
	line, err := s.in.ReadSlice('\n')
	for s.long = s.long[:0]; errors.Is(err, bufio.ErrBufferFull); line, err = s.in.ReadSlice('\n') {
		s.long = append(s.long, line...)
	}
	if len(s.long) > 0 {
		s.long = append(s.long, line...)
		line = s.long
	}
	return bytes.TrimRight(line, "\r\n"), err
}

// Exchange implements Conn.
func (s *Stream) Exchange(line []byte, receive func([]byte) []byte) error {
	for line != nil {
		if err := s.Write(line); err != nil {
			return err
		}
		reply, err := s.Read()
		if err != nil {
			return err
		}
		line = receive(reply)
	}
	return nil
}

// Close implements Conn.
func (*Stream) Close() {}
