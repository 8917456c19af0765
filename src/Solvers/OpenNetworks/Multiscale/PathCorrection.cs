namespace Surrogate.Solvers;

/// <summary>
/// Makes up for taking a class's visits to be independent: whoever waits long at a node often waits long at the next,
/// and again on coming back. The same learned model gives the errors to expect.
/// </summary>
internal sealed class PathCorrection
{
    // The correction fades out where waits are a smaller share than this, since services are independent, and for a
    // narrower distribution.
    private const double LittleWaiting = 0.03;
    private const double NarrowCv = 0.25;

    private readonly ClassTime independent;
    private readonly double strength;

    public PathCorrection(Multiscale method, int k, ClassPath path, ClassTime independent)
    {
        this.independent = independent;
        var traffic = method.Parts.Traffic;
        var moments = independent.Moments;
        Percentiles = independent.Percentiles();
        double mean = moments.First;
        double variance = moments.Variance + 1e-9 * mean * mean;
        double waiting = 0;
        double spread = 0;
        double own = 0;
        double together = 0;
        double repeated = 0;
        double error = 0;
        double errorSquares = 0;
        double guessed = 0;
        double[] traits = new double[6];
        foreach (int i in path.Route.Stops.Where(i => method.Stops[k][i] is not null))
        {
            var view = method.Stops[k][i]!;
            var wait = path.WaitAt(i).Moments;
            var visits = path.VisitsTo(i);
            var node = traffic.Network.Nodes[i];
            double part = visits * wait.Variance / variance;
            double returning = Math.Clamp(view.Return, 0, 0.99);
            waiting = waiting + visits * wait.First / mean;
            spread = spread + part;
            own = own + visits * part;
            together += visits * Math.Sqrt(wait.Variance / variance);
            repeated += 2 * part * returning / (1 - returning);
            error = error + visits * view.Error / mean;
            errorSquares = errorSquares + Math.Pow(visits * view.Error / mean, 2);
            guessed += method.IsExact[i] ? 0 : visits * wait.First / mean;
            Kernels.AddScaled(
                traits,
                part,
                [
                    Math.Asinh(traffic.Variability[i].Arrival - 1),
                    Math.Asinh(traffic.Service(i).Scv - 1),
                    traffic.Utilization(i),
                    1 - 1 / Math.Sqrt(node.Servers!.Value),
                    node.Buffer is null ? 0 : 1,
                    1 - traffic.Share(k, i),
                ]
            );
        }

        strength =
            Math.Min(1, Math.Max(spread, waiting) / LittleWaiting) * Math.Min(1, Math.Sqrt(moments.Scv) / NarrowCv);
        Inputs =
        [
            Math.Log(0.05 + moments.Scv),
            Math.Log(moments.Third * mean / moments.Second / moments.Second),
            waiting,
            spread,
            guessed,
            Math.Asinh(together * together - own),
            Math.Asinh(own),
            Math.Asinh(repeated),
            Math.Log(0.002 + error),
            Math.Log(0.002 + Math.Sqrt(errorSquares)),
            Math.Sqrt(path.Loss),
            Math.Log(path.Route.Stops.Sum(path.VisitsTo)),
            .. traits,
            path.Route.Stops.Sum(i =>
                path.Route.Service(i).IsConstant ? path.VisitsTo(i) * path.Route.Service(i).Mean / mean : 0
            ),
            .. Percentiles.Select(time => Math.Log(time / mean)),
        ];
    }

    /// <summary>The correction's weights depend on every one of these.</summary>
    public double[] Inputs { get; }

    /// <summary>Before the correction.</summary>
    public double[] Percentiles { get; }

    /// <summary>How far the third moment is above the least that the first two allow.</summary>
    public static double Tail(Moments moments) =>
        Math.Max(0, moments.Third - moments.Second * moments.Second / moments.First);

    /// <summary>
    /// The outputs are logarithms: of factors on the variance, the tail and the three percentiles, then of four
    /// margins.
    /// </summary>
    public ClassTime Apply(Perceptron net, bool hasExactMean, bool isIndependent)
    {
        double[] outputs = net.Evaluate(Inputs);
        double[] margins = [.. outputs[5..].Select(Math.Exp)];
        margins[0] = hasExactMean ? 0 : margins[0];
        if (isIndependent)
        {
            return independent with { Margins = margins };
        }

        Kernels.Scale(outputs, strength);
        double mean = independent.Moments.First;
        double second = mean * mean + independent.Moments.Variance * Math.Exp(outputs[0]);
        double[] from = [0, .. Percentiles];
        double[] to = new double[from.Length];
        for (int j = 1; j < to.Length; j++)
        {
            to[j] = Math.Max(to[j - 1] * (1 + 1e-9), from[j] * Math.Exp(outputs[1 + j]));
        }

        double third = second * second / mean + Tail(independent.Moments) * Math.Exp(outputs[1]);
        return new(new(mean, second, third), Stretched) { Margins = margins };

        // Moves the three percentiles, and the times between them in proportion.
        double Stretched(double time)
        {
            int j = Array.FindIndex(to, 1, knot => time <= knot);
            return independent.Cdf!(
                j < 0
                    ? time * from[^1] / to[^1]
                    : double.Lerp(from[j - 1], from[j], (time - to[j - 1]) / (to[j] - to[j - 1]))
            );
        }
    }
}
