using Surrogate.DataGen.OpenNetworks;
using Surrogate.Inference;
using Surrogate.Solvers;

namespace Surrogate.Training.OpenNetworks;

/// <summary>
/// Prints each method's errors against simulated networks, and how well <c>predict</c> chooses when to trust the
/// default.
/// </summary>
internal sealed class MethodAssessment(TextWriter output)
{
    // A label that is less sure than this cannot show an error of a few percent.
    private const double LoosestLabel = 0.03;

    public void Print(NetworkLabel[] all)
    {
        var corrections = Corrections.Shipped;
        NetworkLabel[] labels = Array.FindAll(all, label => label.Classes.All(one => one.Reach <= LoosestLabel));
        output.WriteLine($"{labels.Length} of {all.Length} networks have every class's mean within {LoosestLabel:P0}.");
        output.WriteLine("Errors overall, in percent: the average, the 95th percentile and the worst.");
        foreach (bool buffers in new[] { false, true })
        {
            output.WriteLine(buffers ? "With buffer limits:" : "Without buffer limits:");
            var some = Array.FindAll(labels, label => label.Network.HasBuffers == buffers);
            PrintErrors(Multiscale.Name, Answers(some, null, corrections));
            PrintErrors("  uncorrected", Answers(some, null, new()));
            foreach (string method in OpenNetworkSolver.MethodNames[1..].Where(name => !buffers || name != Qna.Name))
            {
                PrintErrors(method, Answers(some, method, corrections));
            }
        }

        var answers = Answers(labels, null, corrections);
        PrintTrust(answers);
        PrintNodesAndLosses(answers);
    }

    private void PrintTrust(Answered[] answers)
    {
        var trusted = Array.FindAll(
            answers,
            one =>
                OpenNetworkPredictor.FindDoubt(one.Label.Network, one.Result, PredictOptions.DefaultTolerance) is null
        );
        int exact = trusted.Count(one => one.Result.Method == Methods.Exact);
        output.WriteLine(
            $"predict trusts {trusted.Length} of {answers.Length}, of which {exact} are exact. Their worst class:"
        );
        foreach (
            var (j, field) in FieldNames.Percentiles.Select(each => each.Field).Prepend(FieldNames.MeanResponse).Index()
        )
        {
            double Truth(ClassLabel label) => j == 0 ? label.Moments[0] : label.Percentiles[j - 1];
            double Error(Answered one) =>
                one.Classes.Max(pair => Math.Abs(pair.Given[field]!.Value / Truth(pair.Seen) - 1));
            double[] errors = Array.ConvertAll(trusted, Error);
            var held = answers
                .SelectMany(one => one.Classes)
                .Select(pair => pair.Given.IntervalOf(field)?.Contains(Truth(pair.Seen)));
            output.WriteLine(
                $"  {field, -14}{Summary(errors)}; {errors.Count(error => error > 0.1)} over 10%, "
                    + $"{errors.Count(error => error > 0.2)} over 20%. Of all classes, {Coverage(held)}"
            );
        }
    }

    private void PrintNodesAndLosses(Answered[] answers)
    {
        var nodes =
            from one in answers
            from stops in one.Label.Stops.Where(stop => stop.Started > 0).GroupBy(stop => stop.Node)
            let wait = stops.Sum(stop => stop.Started * stop.Wait) / stops.Sum(stop => stop.Started)
            let interval = one.Result.Nodes[stops.Key].IntervalOf(FieldNames.MeanWait)
            where interval?.High > interval?.Low
            select interval?.Contains(wait);
        output.WriteLine($"The nodes' waits: {Coverage(nodes)}");
        var losses = answers.SelectMany(one => one.Classes).Where(pair => pair.Given.LossProbability > 1e-4);
        foreach (
            var band in losses
                .GroupBy(pair => Math.Floor(Math.Log10(pair.Given.LossProbability!.Value)))
                .OrderBy(band => band.Key)
        )
        {
            string errors = Summary(band.Select(pair => pair.Given.LossProbability!.Value / pair.Seen.Loss - 1));
            var held = band.Select(pair => pair.Given.IntervalOf(FieldNames.LossProbability)?.Contains(pair.Seen.Loss));
            output.WriteLine($"Losses from 1e{band.Key}: {errors}; {Coverage(held)}");
        }
    }

    private static string Coverage(IEnumerable<bool?> held) =>
        held.OfType<bool>().ToArray() is [_, ..] all
            ? $"intervals hold {all.Average(holds => holds ? 1 : 0):P1} of {all.Length}."
            : "there are no intervals.";

    private Answered[] Answers(NetworkLabel[] labels, string? method, Corrections corrections) =>
        [
            .. labels
                .Select(label =>
                {
                    try
                    {
                        return new Answered(
                            label,
                            OpenNetworkSolver.Solve(
                                label.Network,
                                new() { Method = method, Threads = 1 },
                                corrections,
                                default
                            )
                        );
                    }
                    catch (Exception error)
                        when (error is ConvergenceException or InputException { IsInstability: true })
                    {
                        output.WriteLine($"  network {label.Number}: {error.Message}");
                        return null;
                    }
                })
                .OfType<Answered>(),
        ];

    private void PrintErrors(string method, Answered[] answers)
    {
        string Of(Func<OpenClassMetrics, double?> given, Func<ClassLabel, double> seen) =>
            Summary(answers.Select(one => given(one.Result.Overall)!.Value / seen(one.Label.Classes[^1]) - 1));
        output.WriteLine(
            $"  {method, -19}{answers.Length, 4}  mean{Of(m => m.MeanResponse, label => label.Moments[0])}"
                + $"  p50{Of(m => m.P50Response, label => label.Percentiles[0])}  "
                + $"p95{Of(m => m.P95Response, label => label.Percentiles[1])}"
                + $"  p99{Of(m => m.P99Response, label => label.Percentiles[2])}"
        );
    }

    private static string Summary(IEnumerable<double> errors) =>
        errors.Select(error => 100 * Math.Abs(error)).Order().ToArray() is [.., var worst] sorted
            ? $"{sorted.Average(), 6:F1}{sorted[sorted.Length * 95 / 100], 6:F1}{worst, 6:F1}"
            : " none";

    private sealed record Answered(NetworkLabel Label, OpenNetworkResult Result)
    {
        public IEnumerable<(OpenClassMetrics Given, ClassLabel Seen)> Classes => Result.Classes.Zip(Label.Classes);
    }
}
