// Keymaps that are nearly right: a whole one with a few of its tokens replaced.

const WHOLE = `xkb_keymap {
  xkb_keycodes { minimum = 8 ; maximum = 255 ; <A> = 38 ; <S> = 50 ; alias <B> = <A> ; indicator 1 = "Caps" ; } ;
  xkb_types {
    virtual_modifiers Extra ;
    type "TWO" { modifiers = Shift + Extra ; map [ Shift ] = 2 ; preserve [ Shift ] = Shift ; level_name [ 1 ] = "Base" ; } ;
  } ;
  xkb_compat {
    interpret Shift_L + AnyOf ( all ) { action = SetMods ( modifiers = Shift ) ; } ;
    indicator "Caps" { modifiers = Lock ; groups = 1 ; } ;
  } ;
  xkb_symbols {
    name [ 1 ] = "Test" ;
    key <A> { type = "TWO" , symbols [ 1 ] = [ a , A ] , actions [ 1 ] = [ MovePtr ( x = 1 ) , LockGroup ( group = 2 ) ] } ;
    key <S> { [ Shift_L ] } ;
    modifier_map Shift { <S> } ;
  } ;
} ;`.split(/\s+/);

const NUMBERS = [
  "0",
  "-1",
  "33",
  "999",
  "65535",
  "4294967290",
  "0x7fffffff",
  "1.5",
  "(0-2147483647-1)/(0-1)",
  "1/0",
  "~0",
];
const NAMES = [
  `<${"A".repeat(65)}>`,
  "<>",
  "<<#>",
  '""',
  `"${"x".repeat(2000)}"`,
  '"\\0"',
  "U110000",
  "{ a, b }",
  "NoSymbol",
];
const STATEMENTS = [
  'include "basic"',
  'include "../x"',
  "augment",
  "//",
  "/*",
  "(".repeat(5000),
  "!".repeat(5000),
  "\0",
];

export function someKeymap(random) {
  const tokens = [...WHOLE];
  for (let count = random.between(0, 3); count > 0; count--) {
    const [pattern, replacements] = random.pick([
      [/^\d+$/, NUMBERS],
      [/^\d+$/, NUMBERS],
      [/^[<"a-zA-Z]/, NAMES],
      [/./, [...STATEMENTS, ...WHOLE]],
    ]);
    const places = [...tokens.keys()].filter((index) => pattern.test(tokens[index]));
    tokens[random.pick(places)] = random.pick(replacements);
  }
  return Buffer.from(tokens.join(" "));
}
