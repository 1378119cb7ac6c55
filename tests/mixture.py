"""The law of X_t as a normal law with a random variance, in mpmath. It uses no contour."""

import mpmath


class Mixture:
    """X = μ + βV + √V·Z, where V is inverse Gaussian. The parameters are decimal texts."""

    def __init__(self, alpha, beta, delta, mu="0", digits=40):
        self.mp = mp = mpmath.MPContext()
        mp.dps, self.digits = digits + 25, digits
        self.alpha, self.beta, self.delta, self.mu = map(mp.mpf, (alpha, beta, delta, mu))
        self.gamma = mp.sqrt(self.alpha**2 - self.beta**2)

    def mean_of(self, given_variance, x):
        """E[given_variance(d, √V)], for d = (x − μ − βV)/√V, by the trapezoid rule in log V."""
        mp, y = self.mp, self.mp.mpf(x) - self.mu

        def term(s):
            v, root = mp.exp(s), mp.exp(s / 2)
            weight = mp.exp(-((self.delta - self.gamma * v) ** 2) / (2 * v)) / root
            return weight * given_variance((y - self.beta * v) / root, root)

        radius = mp.hypot(y, self.delta)
        step = min(3 / mp.mpf(self.digits), 2 / mp.sqrt(self.digits * self.alpha * radius))
        # The peak is at the mode of V or, in a tail, at the mode of V given X = x.
        mode = self.delta**2 / (1 + self.delta * self.gamma)
        start = max((mp.log(mode), mp.log(radius / self.alpha)), key=lambda s: abs(term(s)))
        total = term(start)
        for direction in (step, -step):
            s = start + direction
            while abs(value := term(s)) > abs(total) / 10 ** (self.digits + 5):
                total, s = total + value, s + direction
        return total * step * self.delta / mp.sqrt(2 * mp.pi)

    def cdf(self, x):
        return self.mean_of(lambda d, _: self.mp.ncdf(d), x)

    def sf(self, x):
        return self.mean_of(lambda d, _: self.mp.ncdf(-d), x)

    def shortfall(self, x):
        """E[(x − X)⁺]."""
        return self.mean_of(lambda d, root: root * (d * self.mp.ncdf(d) + self.mp.npdf(d)), x)

    def option(self, side, spot, strike):
        """E[(side·(spot·e^X − strike))⁺], by Black and Scholes's formula given V."""
        mp, strike = self.mp, self.mp.mpf(strike)

        def price(d, root):
            growth = mp.exp(root * (root / 2 - d))
            return side * strike * (growth * mp.ncdf(side * (root - d)) - mp.ncdf(-side * d))

        return self.mean_of(price, mp.log(strike / mp.mpf(spot)))
