"""MathML, judged by the values of rules."""

import math
import unittest

from support import core
from support.core import call, document, functions, parameters, rules

X = "<ci>x</ci>"
SYMBOL = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/{}">s</csymbol>'
VALUES = {
    "plus()": 0,
    "times()": 1,
    "plus(x, 1, 2)": 3.5,
    "-x - 1": -1.5,
    "x ** -2 / 8": 0.5,
    "root(x * 18)": 3,
    "log(x * 2000)": 3,
    "ln(x)": math.log(0.5),
    "floor(-x) + 10 * ceiling(x) + abs(-x)": 9.5,
    "factorial(10 * x)": 120,
    "min(3, x, 2) + max(x, 4, 1)": 4.5,
    "quotient(-7, 4 * x)": -3,
    "rem(-7, 4 * x)": -1,
    "xor(x, 1, 1) + 2 * implies(x, 0) + 4 * implies(0, x)": 5,
    "xor(x) + 2 * xor(0)": 1,
    "lt(0, x, 1) + 2 * lt(0, 1, x) + 4 * geq(x, x) + 8 * neq(x, 1)": 13,
    "2 if x > 1 or x < 0 else 3": 3,
    "sec(x)": 1 / math.cos(0.5),
    "csc(x)": 1 / math.sin(0.5),
    "coth(x)": 1 / math.tanh(0.5),
    "arccot(x)": math.atan(2),
    "arcsech(x)": math.acosh(2),
    "arctanh(x)": math.atanh(0.5),
    "time * x": 0.5,
    f"<apply><root/><degree>{X}</degree><cn>3</cn></apply>": 9,
    f"<apply><log/><logbase><cn>2</cn></logbase>{X}</apply>": -1,
    '<cn type="e-notation"> 1.5 <sep/> -3 </cn>': 0.0015,
    '<cn type="rational">1<sep/>8</cn>': 0.125,
    "<semantics><pi/><annotation>a circle</annotation></semantics>": math.pi,
    SYMBOL.format("avogadro"): 6.02214179e23,
    call("square", call("square", "<cn>3</cn>")): 81,
}


def with_rule(formula, *others):
    return document(*others, parameters(x=0.5, y=0), rules(y=formula))


class Math(core.Case):
    def test_operators_and_numbers(self):
        formulas = {f"p{n}": text for n, text in enumerate(VALUES)}
        square = functions(square=f"<apply><times/>{X}{X}</apply>")
        model = document(square, parameters(x=0.5, **dict.fromkeys(formulas, 0)), rules(**formulas))
        found = self.solve(model, "--select", ",".join(formulas))
        for name, text in formulas.items():
            self.assertAlmostEqual(found[name], VALUES[text], delta=1e-13 * abs(VALUES[text]), msg=text)

    def test_faults_are_named_with_their_rule(self):
        for status, words, formula in [
            (3, "assignmentRule 'y': 'z' is not defined", "z + 1"),
            (3, "<divide> cannot take 3 operands", "divide(1, 2, 3)"),
            (3, "<diff> is not an operator", "diff(x)"),
            (3, "'1,5' is not a number", "<cn>1,5</cn>"),
            (3, "'y' depends on itself", "y + 1"),
            (4, "delay() is not supported", f"<apply>{SYMBOL.format('delay')}{X}<cn>1</cn></apply>"),
        ]:
            with self.subTest(words):
                self.assert_refused(status, words, with_rule(formula))

    def test_faulty_functions(self):
        self.assert_refused(3, "calls itself", with_rule(call("f", X), functions(f=call("g", X), g=call("f", X))))
        self.assert_refused(3, "takes 1 arguments, not 2", with_rule(call("f", X + X), functions(f=X)))
        self.assert_refused(3, "'y' is not an argument", with_rule(call("f", X), functions(f="<ci>y</ci>")))

    def test_expansion_is_limited(self):
        doubling = {f"f{n + 1}": f"<apply><plus/>{call(f'f{n}', X) * 2}</apply>" for n in range(24)}
        model = with_rule(
            call("f24", X), functions(f0=f"<apply><plus/>{SYMBOL.format('time') * 64}</apply>", **doubling)
        )
        self.assert_refused(4, "with functions expanded, exceeds the limit", model)
        chain = {f"f{n + 1}": call(f"f{n}", X) for n in range(101)}
        model = with_rule(call("f101", X), functions(f0=X, **chain))
        self.assert_refused(4, "function calls exceeds the limit of 100", model)

    def test_depth_is_limited_but_length_is_not(self):
        nest = "<apply><minus/>" * 900 + X + "</apply>" * 900
        self.assertEqual(self.solve(with_rule(nest), "--select", "y")["y"], 0.5)
        self.assertEqual(self.solve(with_rule(f"<apply><plus/>{X * 20000}</apply>"), "--select", "y")["y"], 10000)
        deeper = X
        for _ in range(5):
            deeper = call("f", deeper)
        self.assert_refused(4, "exceeds the limit of 4000", with_rule(deeper, functions(f=nest)))


if __name__ == "__main__":
    unittest.main()
