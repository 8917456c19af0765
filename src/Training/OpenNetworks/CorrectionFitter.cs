using Surrogate.DataGen.OpenNetworks;
using Surrogate.Solvers;
using static Surrogate.Training.OpenNetworks.PerceptronTrainer;
using static TorchSharp.torch;

namespace Surrogate.Training.OpenNetworks;

/// <summary>
/// Fits the three corrections in turn, each to what the method gives with those before it.
/// </summary>
internal static class CorrectionFitter
{
    private const double Coverage = 0.95;

    // The place of the first margin among the path net's outputs.
    private const int Margins = 5;

    /// <summary>Gives the bytes of the corrections' file.</summary>
    public static byte[] Fit(NetworkLabel[] labels, CancellationToken token)
    {
        // No net sees a sixth of the networks, so that the margins measured there are those of new ones.
        NetworkLabel[] first = Array.FindAll(labels, label => label.Number % 6 != 0);
        NetworkLabel[] unseen = [.. labels.Except(first)];
        float[] loss = PerceptronTrainer.Fit([.. first.SelectMany(LossRows)], 20, 1, 5000, LossCost, token);
        var corrections = new Corrections(new(loss));
        float[] wait = PerceptronTrainer.Fit(
            [.. first.SelectMany(label => WaitRows(label, corrections))],
            40,
            4,
            22_000,
            WaitCost,
            token
        );
        corrections = corrections with { Wait = new(wait) };
        float[] path = PerceptronTrainer.Fit(
            [.. first.SelectMany(label => PathRows(label, corrections))],
            24,
            9,
            6000,
            PathCost,
            token
        );
        Calibrate(path, [.. unseen.SelectMany(label => PathRows(label, corrections))]);
        return Corrections.ToBytes(loss, wait, path);
    }

    private static Work NewWork() => new(0, double.PositiveInfinity, new SolveOptions { Threads = 1 }, default);

    // Null where the estimated losses leave a node unstable.
    private static Multiscale? Solve(NetworkLabel label, Corrections corrections, bool exactly)
    {
        var method = new Multiscale(new(label.Network, default), new(label.Network), NewWork());
        try
        {
            if (exactly)
            {
                method.SolveKnownNodes(0);
            }

            method.Solve(corrections);
            return method;
        }
        catch (InputException error) when (error.IsInstability)
        {
            return null;
        }
    }

    private static IEnumerable<Example> LossRows(NetworkLabel label) =>
        from method in new[]
        {
            label.Network.HasBuffers ? Solve(label, new(), exactly: false) : null,
        }.OfType<Multiscale>()
        from stop in label.Stops
        where label.Network.Nodes[stop.Node].Buffer is not null && stop.Tried > 2000
        let load = method.Parts.Traffic.Load(stop.Node)
        let odds = Traffic.LossOdds(method.Parts.Traffic.Loss[stop.Class][stop.Node], load)
        select new Example(
            method.Stops[stop.Class][stop.Node]!.Inputs,
            [Math.Max(odds, -30), Math.Min(1, 1 / load), stop.Lost]
        );

    private static Tensor LossCost(Tensor[] outputs, Tensor[] facts)
    {
        var odds = facts[0];
        var fits = facts[1];
        var lost = facts[2];
        var loss = 1 - fits + fits * (odds + outputs[0]).sigmoid();
        return Miss(((loss + 2e-4) / (lost + 2e-4)).log()) + Miss(10 * (loss - lost));
    }

    private static IEnumerable<Example> WaitRows(NetworkLabel label, Corrections corrections) =>
        from method in new[] { Solve(label, corrections, exactly: false) }.OfType<Multiscale>()
        from stop in label.Stops
        let view = method.Stops[stop.Class][stop.Node]
        where view is not null && stop.Started > 1000
        let wait = method.Parts.Waits[stop.Class][stop.Node]
        let service = method.Parts.Traffic.Service(stop.Node).First
        let hasShape = stop.Started * stop.Delayed > 500 && wait.Probability > 1e-6 && stop.Wait > 0.01 * service
        select new Example(
            view.Inputs,
            [
                wait.Moments.First / service,
                stop.Wait / service,
                wait.Probability,
                stop.Delayed,
                hasShape ? wait.WhenDelayed.Scv : 0,
                hasShape ? Math.Max(1, stop.SquaredWait * stop.Delayed / (stop.Wait * stop.Wait)) : 1,
                Math.Min(1, Math.Sqrt(stop.Started / 5e4)),
            ]
        );

    private static Tensor WaitCost(Tensor[] outputs, Tensor[] facts)
    {
        var mean = (
            (facts[0] * outputs[0].exp() + Multiscale.ServiceShare) / (facts[1] + Multiscale.ServiceShare)
        ).log();
        var odds = facts[2] * outputs[1].exp();
        var delayed = ((odds / (odds + 1 - facts[2]) + 0.02) / (facts[3] + 0.02)).log();
        var shape = ((1 + facts[4] * outputs[2].exp()) / facts[5]).log();
        return facts[6] * (Miss(mean) + 0.3 * Miss(delayed) + 0.3 * Miss(shape) + 0.01 * Surprise(mean, outputs[3]));
    }

    // The facts are the logarithms of the factors that would make the moments, the percentiles and the mean right.
    private static IEnumerable<Example> PathRows(NetworkLabel label, Corrections corrections)
    {
        var method = Solve(label, corrections, exactly: label.Network.Nodes.Count > 1);
        for (int k = 0; method is not null && k < label.Network.Routes.Length; k++)
        {
            var path = new ClassPath(method.Parts, k);
            var seen = label.Classes[k];
            Moments moments = path.ExactMoments();
            Moments truth = new(seen.Moments[0], seen.Moments[1], seen.Moments[2]);
            if (seen.Reach < 0.06 && Math.Min(moments.Scv, truth.Scv) > 1e-4)
            {
                var correction = new PathCorrection(
                    method,
                    k,
                    path,
                    new(moments, PathDistribution.Cdf(label.Network, path, moments, NewWork()))
                );
                double[] factors =
                [
                    truth.Variance / moments.Variance,
                    (PathCorrection.Tail(truth) + 1e-6 * truth.Third) / PathCorrection.Tail(moments),
                    .. seen.Percentiles.Zip(correction.Percentiles, (right, given) => right / given),
                    truth.First / moments.First,
                ];
                yield return new(
                    correction.Inputs,
                    Array.ConvertAll(factors, factor => Math.Clamp(Math.Log(factor), -3, 3))
                );
            }
        }
    }

    private static Tensor PathCost(Tensor[] outputs, Tensor[] facts) =>
        Enumerable
            .Range(0, 3)
            .Aggregate(
                0.3 * Miss(outputs[0] - facts[0])
                    + 0.1 * Miss(outputs[1] - facts[1])
                    + 0.03 * Surprise(facts[5], outputs[Margins]),
                (cost, j) =>
                    cost
                    + Miss(outputs[2 + j] - facts[2 + j])
                    + 0.02 * Surprise(outputs[2 + j] - facts[2 + j], outputs[Margins + 1 + j])
            );

    // Moves the last biases, so that each scale becomes the margin that holds the wanted share of the errors.
    private static void Calibrate(float[] path, Example[] rows)
    {
        var net = new Perceptron(path);
        double[][] outputs = Array.ConvertAll(rows, row => net.Evaluate(row.Inputs));
        for (int j = 0; j < 4; j++)
        {
            double[] excesses =
            [
                .. rows.Zip(
                        outputs,
                        (row, given) =>
                            Math.Log(Math.Abs(j == 0 ? row.Facts[5] : row.Facts[1 + j] - given[1 + j]))
                            - given[Margins + j]
                    )
                    .Order(),
            ];
            path[^(4 - j)] += (float)excesses[(int)(Coverage * excesses.Length)];
        }
    }
}
