package vec

import "slices"

// 32-bit NEON does some things to two registers at once, if they are the right two.

// The two halves of one instruction, which zips its sources in place. Each
// result takes over the register of the first source, which must die there.
const (
	opZipBoth Op = "ZipBoth"
	opZipRest Op = "ZipRest" // prints nothing
)

// twinZips joins each ZipLow and ZipHigh that are the last to need their sources.
func (f *Func) twinZips(code []instr) (out []instr) {
	uses := mentions(code, len(f.values), instr.vectors, func(id int) bool { return f.values[id].constant != nil })
	changes := func(id int) bool { return f.values[id].mutable || f.values[id].constant != nil }
	joined := map[int]bool{}
	for i, in := range code {
		if joined[i] {
			continue
		}
		if in.op == opZipLow || in.op == opZipHigh {
			a, b := uses[in.src[0].id], uses[in.src[1].id]
			last := a[len(a)-1]
			low, high := in, code[last]
			if in.op == opZipHigh {
				low, high = high, low
			}
			if low.op == opZipLow && high.op == opZipHigh && low.imm == high.imm && slices.Equal(low.src, high.src) && in.src[0] != in.src[1] &&
				!slices.ContainsFunc(append(low.vectors(), high.dst.id), changes) && a[len(a)-2] == i && slices.Equal(b[len(b)-2:], a[len(a)-2:]) &&
				!slices.ContainsFunc(code[i:last], func(in instr) bool { return !in.straight() }) {
				low.op, high.op, high.src, joined[last] = opZipBoth, opZipRest, high.src[1:], true
				out = append(out, low, high)
				continue
			}
		}
		out = append(out, in)
	}
	return out
}

// A twin is the value that another is loaded or stored beside: the two take
// one instruction if their registers are as far apart as they are.
type twin struct{ id, apart int }

func twins(code []instr) map[int]twin {
	found := map[int]twin{}
	code = slices.DeleteFunc(slices.Clone(code), func(in instr) bool { return in.op == opFetch })
	for i := 1; i < len(code); i++ {
		if neighbours(code[i-1], code[i]) {
			first, second := code[i-1].vectors()[0], code[i].vectors()[0]
			found[first], found[second] = twin{second, 1}, twin{first, -1}
			i++
		}
	}
	return found
}

// besideTwin returns an empty register that suits a value's twin, or none.
func (a *allocator) besideTwin(id int) int {
	t, ok := a.twins[id]
	if !ok {
		return none
	}
	for r := max(-t.apart, 0); r < len(a.holder) && r+t.apart < len(a.holder); r++ {
		if beside := a.holder[r+t.apart]; a.holder[r] == none && (beside == t.id || beside == none && a.register(t.id) == none) {
			return r
		}
	}
	return none
}
