package ldpc

import "fmt"

// An Encoder encodes the messages of a Code. It serves one goroutine.
type Encoder struct {
	code *Code
	word []byte // a bit for each column
	gap  bitset
}

// NewEncoder returns an encoder for c. If that is nil or zero, Encode returns
// an error.
func NewEncoder(c *Code) *Encoder {
	if c == nil || c.K() == 0 {
		c = &Code{h: new(Matrix)}
	}
	return &Encoder{c, make([]byte, c.h.n), make(bitset, 2*c.gapWords())}
}

// K returns the number of message bits.
func (e *Encoder) K() int { return e.code.K() }

// E returns the number of bits sent.
func (e *Encoder) E() int { return e.code.E() }

// Encode encodes a packed message of K bits into a packed codeword of E bits.
// It does not allocate.
func (e *Encoder) Encode(codeword, msg []byte) error {
	c := e.code
	if c.K() == 0 {
		return errNoCode
	}
	if len(msg) != (c.K()+7)/8 || len(codeword) != (c.E()+7)/8 {
		return fmt.Errorf("ldpc: a message of %d bytes and a codeword of %d, but the code needs %d and %d",
			len(msg), len(codeword), (c.K()+7)/8, (c.E()+7)/8)
	}
	clear(e.word)
	for i, j := range c.message {
		e.word[j] = msg[i>>3] >> (7 - i&7) & 1
	}
	e.substitute()
	if len(c.solved) > 0 {
		clear(e.gap)
		for b, i := range c.gap {
			e.gap[b>>6] |= uint64(e.parity(i)) << (b & 63)
		}
		c.reduce(e.gap)
		solution := e.gap[c.gapWords():]
		for b, j := range c.solved {
			e.word[j] = byte(solution[b>>6] >> (b & 63) & 1)
		}
		e.substitute()
	}
	clear(codeword)
	for i, j := range c.h.sent {
		codeword[i>>3] |= e.word[j] << (7 - i&7)
	}
	return nil
}

func (e *Encoder) substitute() {
	for _, s := range e.code.steps {
		e.word[s.col] ^= e.parity(s.row)
	}
}

func (e *Encoder) parity(row int32) (p byte) {
	word := e.word
	for _, j := range e.code.h.row(int(row)) {
		p ^= word[j]
	}
	return p
}
