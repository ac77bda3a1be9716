// At scale 1; manual.test.ts has the calculator. The widgets group runs the rest: other scales, Xwayland, GTK 4's form and the browsers.

import { test } from "bun:test";
import { FORMS, workForm } from "./forms";
import { SCENARIOS } from "./scenarios";

test.each(["mousepad", "featherpad", "row", "foot"])("%s", (name) => SCENARIOS[name]());
test.each(["GTK 3", "Qt 6"])("a form in %s", (toolkit) => workForm(FORMS[toolkit]));
