"""What the pages start from: the exponent in either set of parameters, and earlier results."""

from __future__ import annotations

from sympy import Expr

from nigwh_sym.algebra.printing import brief
from nigwh_sym.derivations.frame import is_by_shape
from nigwh_sym.derivations.script import Script
from nigwh_sym.errors import InputError
from nigwh_sym.horizon.extrema import RunningExtremum
from nigwh_sym.theory.factor import angles
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.process import NIG, shape
from nigwh_sym.theory.roots import Roots
from nigwh_sym.theory.splitting import K

CASE, FACTOR, MEASURE = "derive.case", "derive.factor", "derive.thorin_measure"

PSI = "psi(z) = mu*z + delta*(gamma - sqrt(alpha^2 - (beta + z)^2))"
ANGLES = ("chi = pi/2 + atan(mu/delta)", "v = acos((q - q_0)/D)", "w_0 = acos(-beta/alpha)")
ANGLE = "w = acos(-(beta + z)/alpha)"
UNDER_THE_ROOT = ("z = -beta - alpha*cos(w)", "sqrt(alpha^2 - (beta + z)^2) = alpha*sin(w)")
WAVE = ("q_0 = delta*gamma - mu*beta", "D = alpha*sqrt(delta^2 + mu^2)")
COTANGENT = "K(y) = Integral(t*cot(t/2)/2, t, 0, y)"
SPLIT = (
    "Lambda(y) = exp((K(y + chi) - K(y - chi))/(2*pi))",
    "Lambda_hat(y) = exp((K(y + pi - chi) - K(y - pi + chi))/(2*pi))",
)
PAIRS = (
    "G(w) = Lambda(w - v)*Lambda(w + v)",
    "G_hat(w) = Lambda_hat(pi - w - v)*Lambda_hat(pi - w + v)",
)
FACTORS = (
    "phi_plus(z) = Lambda(w_0 - v)*Lambda(w_0 + v)/(Lambda(w - v)*Lambda(w + v))",
    "phi_minus(z) = Lambda_hat(pi - w_0 - v)*Lambda_hat(pi - w_0 + v)"
    "/(Lambda_hat(pi - w - v)*Lambda_hat(pi - w + v))",
)
CONSTANTS = ("T_0 = chi/pi", "T_1 = v*D*sin(v)/(pi*gamma)", "T_2 = w_0/pi", "T_3 = 1/(pi*gamma)")
LINE = "r(z) = 1 - q*kappa + kappa*mu*z"
ENDS = tuple(
    f"{end} = (-theta {sign} sqrt(theta^2 + sigma^2/kappa))/sigma^2"
    for end, sign in (("rho", "+"), ("rho_hat", "-"))
)
DISCRIMINANT = "d = theta^2 + mu^2 - 2*theta*mu*(q*kappa - 1) + q*sigma^2*(2 - q*kappa)"
ZEROS = tuple(
    f"{zero} = (kappa*mu*q - theta - mu {sign} sqrt(d))/(kappa*mu^2 + sigma^2)"
    for zero, sign in (("zeta", "+"), ("zeta_hat", "-"))
)
SLOPE = ("b = theta*mu*kappa + (q*kappa - 1)*sigma^2", "c = mu - theta*(q*kappa - 1)")
DENSITY = "kappa*(b*u - c)/(-pi*Q(u)*sqrt(-p(u)))"


def require(argument: str, value: object, kind: type, what: str, advice: str) -> None:
    if not isinstance(value, kind):
        message = f"{argument} = {brief(value)} is no {what}. Give {advice}."
        raise InputError(message, argument=argument)


def law_name(law: Extremum | RunningExtremum) -> str:
    return "the supremum" if law.side > 0 else "minus the infimum"


def extremum(law: Extremum) -> str:
    """The sentence that says what S is."""
    until = "over all time" if law.q == 0 else "up to the killing time"
    if law.side > 0:
        return f"Let $S$ be the supremum of $X$ {until}."
    return f"Minus the infimum of $X$ {until} is the supremum $S$ of $−X$."


def _mirror(script: Script, side: int, skew: str) -> str:
    """Pass to −X if that is the side, and name the exponent."""
    if side > 0:
        return r"the Laplace exponent $ψ(z) = \log E[e^{zX_1}]$ is given by"
    script.premise(
        "The process $−X$ is NIG too, with two signs changed. All letters that follow, and the "
        "name of the case, are those of $−X$.",
        f"{skew}_tilde = -{skew}",
        "mu_tilde = -mu",
    )
    script.mirror()
    return r"its Laplace exponent $ψ(z) = \log E[e^{-zX_1}]$ is given by"


def _given(script: Script) -> NIG:
    """Give the parameters that the page starts from."""
    X = script.process
    clock = {"theta": X.theta, "sigma": X.sigma, "kappa": X.kappa}
    script.give(**shape(X)._asdict() if is_by_shape(X) else clock, mu=X.mu, **script.rate)
    return X


def clock_exponent(script: Script, side: int = 1, source: str | None = None) -> None:
    """ψ in the paper's θ, σ and κ."""
    if is_by_shape(X := _given(script)):
        script.premise(
            "The argument is shortest in the parameters $θ$, $σ$ and $κ$.",
            "gamma = sqrt(alpha^2 - beta^2)",
            "theta = beta*delta/gamma",
            "sigma = sqrt(delta/gamma)",
            "kappa = 1/(delta*gamma)",
            values={"theta": X.theta, "sigma": X.sigma, "kappa": X.kappa},
            source=source,
        )
    script.premise(
        f"With $σ > 0$ and $κ > 0$, {_mirror(script, side, 'theta')}",
        "p(z) = 1 - 2*kappa*theta*z - kappa*sigma^2*z^2",
        "psi(z) = mu*z + (1 - sqrt(p(z)))/kappa",
        positive=["sigma", "kappa"],
        source=source,
    )


def shape_exponent(script: Script, side: int = 1, source: str | None = None) -> None:
    """ψ in α, β and δ."""
    if not is_by_shape(X := _given(script)):
        script.premise(
            "The argument is shortest in the parameters $α$, $β$ and $δ$.",
            "alpha = sqrt(theta^2 + sigma^2/kappa)/sigma^2",
            "beta = theta/sigma^2",
            "delta = sigma/sqrt(kappa)",
            values=shape(X)._asdict(),
            source=source,
        )
    script.premise(
        f"With $α > |β|$ and $δ > 0$, {_mirror(script, side, 'beta')}",
        "gamma = sqrt(alpha^2 - beta^2)",
        PSI,
        positive=["alpha", "delta", "gamma"],
        source=source,
    )


def root_values(roots: Roots) -> dict[str, Expr]:
    """The package's own branch points and roots."""
    names = "rho", "rho_hat", "zeta", "zeta_hat"
    return dict(zip(names, (roots.rho, roots.rho_hat, *roots.zetas), strict=True))


def special_values(script: Script) -> dict[str, Expr]:
    """The package's own angles, and its K."""
    _, w0, v, chi = angles(script.roots)
    return {"w_0": w0, "v": v, "chi": chi, "K(y)": K(script.variable("y", w0))}


def recall_splitting(script: Script) -> None:
    values = special_values(script)
    script.premise(
        "The derivation of the Wiener-Hopf factors uses two constants and three angles, of which "
        "$v$ may be imaginary,",
        *WAVE,
        *ANGLES,
        values=values,
        source=FACTOR,
    )
    script.premise("and these functions.", COTANGENT, *SPLIT, *PAIRS, values=values, source=FACTOR)
