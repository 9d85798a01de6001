// Package missing finds the arguments that a failed constructor leaves behind.
// Its test gives nil and zero arguments to the whole public interface.
package missing

import (
	"errors"
	"reflect"
)

// Value reports whether v is nil, or holds a nil pointer, function or channel.
func Value(v any) bool {
	switch r := reflect.ValueOf(v); r.Kind() {
	case reflect.Pointer, reflect.Func, reflect.Chan:
		return r.IsNil()
	}
	return v == nil
}

// Codec returns why a polar.Codec cannot work, or nil. One that was built from
// a missing argument sends no bits, and its Encode names the cause.
func Codec(c interface {
	E() int
	Encode(codeword, msg []byte) error
}) error {
	switch {
	case Value(c):
		return errors.New("the Codec is nil")
	case c.E() > 0:
		return nil
	}
	if err := c.Encode(nil, nil); err != nil {
		return err
	}
	return errors.New("the Codec sends no bits")
}
