package driftsim_test

import (
	"cmp"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const apiRecord = ".ci/api/released.txt"

var (
	recordFrom = flag.String("record", "", "write "+apiRecord+" anew, from the release in this folder")
	listAdded  = flag.Bool("added", false, "print what has been exported since the release")
)

// The record has a line for each thing that a program can rely on, so any line that is gone is a break.
func TestTheReleasedAPIIsKept(t *testing.T) {
	if *recordFrom != "" {
		if err := os.WriteFile(apiRecord, []byte(strings.Join(usableAPI(t, *recordFrom), "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	released, err := os.ReadFile(apiRecord)
	if err != nil {
		t.Fatal(err)
	}
	present := usableAPI(t, ".")
	for line := range strings.Lines(string(released)) {
		if line = strings.TrimSpace(line); !slices.Contains(present, line) {
			t.Errorf("gone or changed: %s", line)
		}
	}
	if *listAdded {
		old := strings.Split(string(released), "\n")
		fmt.Println(strings.Join(slices.DeleteFunc(present, func(line string) bool { return slices.Contains(old, line) }), "\n"))
	}
}

// usableAPI describes all that a program outside the module can reach without a sealed.Key.
func usableAPI(t *testing.T, checkout string) []string {
	objects := exportedObjects(t, checkout)
	// A type is out of reach if functions that need a key lead to it, and no other function or type does.
	behindKey, usable := newWalk(objects), newWalk(objects)
	for _, object := range objects {
		if needsKey(object.Type()) {
			behindKey.spell(object.Type())
		}
	}
	for _, object := range objects {
		if _, isType := object.(*types.TypeName); !needsKey(object.Type()) && (!isType || !behindKey.reaches(object.Type())) {
			usable.declare(object)
		}
	}
	for _, object := range objects {
		if _, isType := object.(*types.TypeName); isType && usable.reaches(object.Type()) {
			usable.declare(object)
		}
	}
	return slices.Sorted(maps.Keys(usable.lines))
}

func exportedObjects(t *testing.T, checkout string) (objects []types.Object) {
	command := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", ".", "./protocol/...")
	command.Dir, command.Stderr = checkout, os.Stderr
	listing, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for line := range strings.Lines(string(listing)) {
		fields := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 3)
		files[fields[0]] = fields[2]
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) })
	for _, folder := range public {
		p, err := compiled.Import(module + folder)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range p.Scope().Names() {
			if token.IsExported(name) {
				objects = append(objects, p.Scope().Lookup(name))
			}
		}
	}
	return objects
}

func needsKey(t types.Type) bool {
	signature, isFunction := t.(*types.Signature)
	return isFunction && strings.Contains(signature.Params().String(), module+"/internal/sealed.Key")
}

// walk spells types out, and describes each of the module's named types when it first meets it.
type walk struct {
	aliases map[*types.TypeName]string // the public names of internal types
	met     map[*types.TypeName]bool
	lines   map[string]bool
}

func newWalk(objects []types.Object) *walk {
	w := &walk{map[*types.TypeName]string{}, map[*types.TypeName]bool{}, map[string]bool{}}
	for _, object := range slices.Backward(objects) {
		if alias, isAlias := object.Type().(*types.Alias); isAlias && alias.Obj() == object {
			if named, isNamed := types.Unalias(alias).(*types.Named); isNamed {
				w.aliases[named.Obj()] = publicName(object)
			}
		}
	}
	return w
}

func publicName(object types.Object) string { return object.Pkg().Name() + "." + object.Name() }

func (w *walk) add(format string, args ...any) { w.lines[fmt.Sprintf(format, args...)] = true }

func (w *walk) reaches(t types.Type) bool {
	named, isNamed := types.Unalias(t).(*types.Named)
	return isNamed && w.met[named.Obj()]
}

func (w *walk) declare(object types.Object) {
	name, spelling := publicName(object), w.spell(object.Type())
	switch object := object.(type) {
	case *types.Const:
		w.add("%s const %s = %s", name, spelling, object.Val().ExactString())
	case *types.Var:
		w.add("%s var %s", name, spelling)
	case *types.Func:
		w.add("%s %s", name, spelling)
	default:
		if name != spelling {
			w.add("%s = %s", name, spelling)
		}
	}
}

// spell leaves out what a program cannot depend on: the names of parameters, and where an internal type lives.
func (w *walk) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return w.name(t.Origin()) + list("[", "]", t.TypeArgs().Len(), func(i int) string { return w.spell(t.TypeArgs().At(i)) })
	case *types.Pointer:
		return "*" + w.spell(t.Elem())
	case *types.Slice:
		return "[]" + w.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), w.spell(t.Elem()))
	case *types.Map:
		return "map[" + w.spell(t.Key()) + "]" + w.spell(t.Elem())
	case *types.Signature:
		params := list("", "", t.Params().Len(), func(i int) string { return w.spell(t.Params().At(i).Type()) })
		if t.Variadic() {
			params += "..."
		}
		results := list(" (", ")", t.Results().Len(), func(i int) string { return w.spell(t.Results().At(i).Type()) })
		return "func" + w.constraints(t.TypeParams()) + "(" + params + ")" + results
	default:
		return types.TypeString(t, (*types.Package).Name)
	}
}

func (w *walk) constraints(params *types.TypeParamList) string {
	return list("[", "]", params.Len(), func(i int) string { return w.spell(params.At(i).Constraint()) })
}

func list(open, shut string, count int, element func(i int) string) string {
	if count == 0 {
		return ""
	}
	all := make([]string, count)
	for i := range all {
		all[i] = element(i)
	}
	return open + strings.Join(all, ", ") + shut
}

func (w *walk) name(t *types.Named) string {
	object := t.Obj()
	if object.Pkg() == nil || !strings.HasPrefix(object.Pkg().Path(), module) {
		return types.TypeString(t, (*types.Package).Name)
	}
	name := publicName(object)
	if strings.Contains(object.Pkg().Path(), "/internal/") {
		name = cmp.Or(w.aliases[object], "internal."+object.Name())
	}
	if !w.met[object] {
		w.met[object] = true
		w.describe(name, t)
	}
	return name
}

func (w *walk) describe(name string, t *types.Named) {
	if t.TypeParams().Len() > 0 {
		w.add("%s takes %s", name, w.constraints(t.TypeParams()))
	}
	switch under := t.Underlying().(type) {
	case *types.Struct:
		w.add("%s struct", name)
		if types.Comparable(t) {
			w.add("%s comparable", name)
		}
		w.describeFields(name, under)
	case *types.Interface:
		methods := slices.Collect(under.Methods())
		if slices.ContainsFunc(methods, func(m *types.Func) bool { return !m.Exported() }) {
			w.add("%s interface", name)
		} else {
			// Programs can implement it, so it can gain no method.
			w.add("%s interface of just {%s}", name, list("", "", len(methods), func(i int) string { return methods[i].Name() }))
		}
	default:
		w.add("%s type %s", name, w.spell(under))
	}
	onValue := types.NewMethodSet(t)
	for _, set := range []*types.MethodSet{onValue, types.NewMethodSet(types.NewPointer(t))} {
		for selection := range set.Methods() {
			method, receiver := selection.Obj(), ""
			if onValue.Lookup(method.Pkg(), method.Name()) == nil {
				receiver = " on a pointer"
			}
			if method.Exported() && !needsKey(method.Type()) {
				w.add("%s.%s method %s%s", name, method.Name(), w.spell(method.Type()), receiver)
			}
		}
	}
}

func (w *walk) describeFields(name string, fields *types.Struct) {
	for field := range fields.Fields() {
		if field.Exported() {
			w.add("%s.%s field %s", name, field.Name(), w.spell(field.Type()))
		}
		if inner, isStruct := field.Type().Underlying().(*types.Struct); isStruct && field.Embedded() {
			w.describeFields(name, inner)
		}
	}
}
