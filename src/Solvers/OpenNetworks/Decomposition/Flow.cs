namespace Surrogate.Solvers;

/// <summary>
/// A stream of requests, known by its rate and the scv of its gaps, with Bakhareva's operations on it.
/// </summary>
internal readonly record struct Flow(double Rate, double Scv)
{
    /// <summary>What is left when each request is kept with a probability. Exact for independent gaps.</summary>
    public Flow Thinned(double probability) => new(probability * Rate, probability * Scv + 1 - probability);

    /// <summary>Two independent streams over a long time, which is what a busy queue feels.</summary>
    public static Flow MergeByWeight(Flow a, Flow b) =>
        new(a.Rate + b.Rate, (a.Rate * a.Scv + b.Rate * b.Scv) / (a.Rate + b.Rate));

    /// <summary>
    /// One gap of two independent streams, each fitted by a shifted exponential or a balanced hyperexponential.
    /// </summary>
    public static Flow MergeByIntegral(Flow a, Flow b)
    {
        // In units of the merged gap, so that no product of rates can overflow.
        double rate = a.Rate + b.Rate;
        double integral = 0;
        if (Math.Min(a.Rate, b.Rate) < 1e-12 * rate)
        {
            return MergeByWeight(a, b);
        }

        var others = ResidualGap(b.Rate / rate, b.Scv);
        foreach (var piece in ResidualGap(a.Rate / rate, a.Scv))
        {
            integral += Overlap(piece, others[0]) + Overlap(piece, others[1]);
        }

        return new(rate, Math.Max(0, 2 * integral - 1));
    }

    /// <summary>
    /// The scv of departures, by Whitt's interpolation between an idle and a busy node. Exact for M/G/1 and M/M/c.
    /// </summary>
    public static double DepartureScv(double arrivalScv, double serviceScv, double utilization, int? servers)
    {
        if (servers is not { } count)
        {
            // Constant delays keep a stream as it is, and varied ones shuffle it.
            return 1 + (arrivalScv - 1) / (1 + serviceScv * utilization);
        }

        double busy = utilization * utilization;
        return 1 + (1 - busy) * (arrivalScv - 1) + busy * (serviceScv - 1) / Math.Sqrt(count);
    }

    // The probability that the time to the next request exceeds t.
    private static Piece[] ResidualGap(double rate, double scv)
    {
        if (scv > 1)
        {
            double p = (1 + Math.Sqrt((scv - 1) / (scv + 1))) / 2;
            return
            [
                new(0, double.PositiveInfinity, 0.5, 0, 2 * p * rate),
                new(0, double.PositiveInfinity, 0.5, 0, 2 * (1 - p) * rate),
            ];
        }

        double cv = Math.Max(Math.Sqrt(scv), 1e-12);
        double shift = (1 - cv) / rate;
        return [new(0, shift, 1, -rate, 0), new(shift, double.PositiveInfinity, cv, 0, rate / cv)];
    }

    // The integral of the product of two pieces. Where neither decays both are lines, and otherwise one at most is.
    private static double Overlap(Piece a, Piece b)
    {
        double from = Math.Max(a.From, b.From);
        double length = Math.Min(a.To, b.To) - from;
        double decay = a.Decay + b.Decay;
        if (length <= 0)
        {
            return 0;
        }

        double level = a.At(from) * b.At(from);
        double slope = a.Slope * b.At(from) + b.Slope * a.At(from);
        if (decay == 0)
        {
            return length * (level + length * (slope / 2 + length * a.Slope * b.Slope / 3));
        }

        double x = decay * length;
        double passed = -ComplexMath.ExpM1(-Math.Min(x, 700)).Real;
        double weighted =
            x < 1e-4 ? x * x * (0.5 - x / 3)
            : x < 700 ? passed - x * Math.Exp(-x)
            : 1;
        return (level * passed + slope * weighted / decay) / decay;
    }

    private readonly record struct Piece(double From, double To, double Start, double Slope, double Decay)
    {
        public double At(double time) => (Start + Slope * (time - From)) * Math.Exp(-Decay * (time - From));
    }
}
