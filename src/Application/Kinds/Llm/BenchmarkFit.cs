using Surrogate.Inference;
using Surrogate.Planning;
using static Surrogate.Planning.SampleMoments;

namespace Surrogate.Application;

/// <summary>An engine that is fitted to a benchmark's runs, with what its user should know of the fit.</summary>
internal sealed class BenchmarkFit
{
    // A first token this many times that of the mix's quickest run was mostly spent in a line that kept growing.
    private const double Overloaded = 10;

    private const double PoorError = 0.15;

    private static readonly string[] Lengths = [LlmReader.Prompt, LlmReader.Output];

    private readonly Node shared;
    private readonly IReadOnlyList<Override> overrides;
    private readonly bool isUniform;

    /// <param name="benchmark">The runs.</param>
    /// <param name="shared">The fleet's fields, from a file.</param>
    /// <param name="overrides">What all runs share. Any coefficient among them is not fitted.</param>
    /// <param name="options">The seed and the threads.</param>
    /// <param name="token">Stops the fit.</param>
    public BenchmarkFit(
        Benchmark benchmark,
        Node shared,
        IReadOnlyList<Override> overrides,
        PredictOptions options,
        CancellationToken token
    )
    {
        this.shared = shared;
        this.overrides = overrides;
        Notes = [.. benchmark.Notes.Distinct()];
        var runs = Steady([.. benchmark.Runs.Where(run => run.Measured.Count > 0)]);
        var typical = runs.OrderBy(run => run.Prompt + run.Output).ThenBy(run => run.Rate).ElementAt(runs.Length / 2);
        double?[] given = Given(typical);
        EngineFit FitAll(bool uniform) =>
            new(Array.ConvertAll(runs, run => Measure(run, uniform)), given, options, token);

        // Two moments leave the shape open, and the percentiles of the response show it.
        Fit = FitAll(uniform: false);
        if (Lengths.Any(field => MayBeUniform(Tree(typical, false)[field])) && TailError(Fit) > 0)
        {
            var other = FitAll(uniform: true);
            isUniform = TailError(other) < TailError(Fit);
            Fit = isUniform ? other : Fit;
            Notes.AddRange(
                isUniform ? ["The lengths are taken to be uniform, which fits the measured percentiles best."] : []
            );
        }

        RunCount = runs.Length;
        var tree = Tree(typical, isUniform);
        Typical = Read(tree) with { Engine = Fit.Engine, Uncertainty = Fit.Uncertainty };
        Traffic = LlmFile.Copy(tree, ["arrivals", "rate", .. Lengths]);
    }

    public EngineFit Fit { get; }

    public int RunCount { get; }

    /// <summary>A run from the middle of the benchmark, with the fitted engine.</summary>
    public LlmSystem Typical { get; }

    /// <summary>That run's rate and lengths, as a file has them.</summary>
    public FieldMap Traffic { get; }

    public List<string> Notes { get; }

    public IEnumerable<string> Warnings()
    {
        var open = Fit.Undetermined.Select(each =>
            (
                First: Math.Min(each.Coefficient, each.Rival ?? int.MaxValue),
                Second: each.Rival is { } rival ? Math.Max(each.Coefficient, rival) : -1
            )
        );
        foreach (var (first, second) in open.Distinct())
        {
            string name = Coefficients.Names[first];
            yield return (
                second < 0
                    ? $"The runs say next to nothing of {name}"
                    : $"The runs cannot tell {name} from {Coefficients.Names[second]}"
            )
                + ", so answers for other lengths or rates may be far off. Add runs with other lengths and "
                + "higher rates, and measure both the first token and the time per token.";
        }

        if (Fit.MixCount < EngineFit.FewestMixes)
        {
            yield return RunCount == 1
                ? "One run cannot check a fit, so the intervals allow for a factor of 2."
                : "The runs have fewer than 3 mixes of lengths, so the errors say nothing of other lengths.";
        }

        if (Fit.Unstable > 0)
        {
            yield return $"The fitted engine cannot keep up with {ResultText.Counted(Fit.Unstable, "run")}; "
                + "check the limits that --set gives.";
        }

        if (
            Fit.Errors.Where(errors => errors.Fitted > PoorError).Select(errors => errors.Field).ToArray()
            is [_, ..] poor
        )
        {
            yield return $"The model fits {string.Join(", ", poor)} poorly. Check the units, and that --set gives "
                + "how the lengths and arrivals varied (outputTokens.scv, arrivals.scv) "
                + "and any limit that was reached (maxBatch).";
        }
    }

    private static double TailError(EngineFit fit) =>
        fit
            .Errors.Where(errors =>
                LlmMetrics.ParseTime(errors.Field) is (var time, not null)
                && LlmMetrics.Times[time] == LlmMetrics.Response
            )
            .Sum(errors => errors.Fitted);

    private static bool MayBeUniform(Node? tokens) =>
        tokens is { Kind: NodeKind.Map }
        && tokens.Children.All(child => child.Key is "mean" or "scv")
        && tokens["scv"]?.AsNumber() is > 1e-4 and <= 1 / 3.0;

    private static LlmSystem Read(Node tree) => LlmReader.Read(tree, new(tree));

    private static Override Setting(string path, double value) => Override.Parse($"{path}={value:R}");

    private BenchmarkRun[] Steady(BenchmarkRun[] all)
    {
        if (all.Length == 0)
        {
            throw new InputException(
                "",
                $"the benchmark has no run with a rate and a measured time. {string.Join(' ', Notes.Take(3))}".TrimEnd(
                    ' ',
                    '.'
                )
            );
        }

        var measured = Array.ConvertAll(all, run => Measure(run, uniform: false));
        double? First(MeasuredRun run) => run.Least(LlmMetrics.FirstToken);
        bool IsOverloaded(MeasuredRun run) =>
            First(run) > Overloaded * measured.Where(other => other.HasMixOf(run) && other.Rate < run.Rate).Min(First);
        var overloaded = all.Where((_, i) => IsOverloaded(measured[i])).ToArray();
        Notes.AddRange(
            overloaded.Select(run =>
                $"{run.Place} is left out: its first tokens show that the engine could not keep up."
            )
        );
        return [.. all.Except(overloaded)];
    }

    private double?[] Given(BenchmarkRun run)
    {
        var alone = new Node(NodeKind.Map, 0);
        overrides.Where(change => change.Path[0].Text == "engine").ToList().ForEach(change => change.ApplyTo(alone));
        double[] values = Coefficients.Of(Read(Tree(run, false)).Engine);
        return [.. Coefficients.Names.Select((name, i) => alone["engine"]?[name] is null ? (double?)null : values[i])];
    }

    private MeasuredRun Measure(BenchmarkRun run, bool uniform) => new(Read(Tree(run, uniform)), run.Measured);

    private Node Tree(BenchmarkRun run, bool uniform)
    {
        var root = shared.Clone();
        Override[] own =
        [
            Setting("rate", Round(run.Rate, 6)),
            Setting($"{LlmReader.Prompt}.mean", Round(run.Prompt, 6)),
            Setting($"{LlmReader.Output}.mean", Round(run.Output, 6)),
            Override.Parse("replicas=1"),
            Override.Parse("engine=null"),
            Override.Parse("uncertainty=null"),
        ];
        SystemReader.Prepare(root, [.. own, .. overrides]);

        // What neither --set nor the run says is the plainest case: constant lengths, and random arrivals.
        foreach (var (field, scv) in Lengths.Zip([run.PromptScv, run.OutputScv]))
        {
            if (
                root[field] is
                { Children: [{ Key: "mean" }] or [{ Key: "mean" }, { Key: "shape", Text: not "exponential" }] }
            )
            {
                Setting($"{field}.scv", scv > 1e-4 ? Round(scv.Value) : 0).ApplyTo(root);
            }

            if (uniform && MayBeUniform(root[field]))
            {
                Override.Parse($"{field}.shape=uniform").ApplyTo(root);
            }
        }

        if (root["arrivals"] is null && run.GapScv is not (null or 1))
        {
            Setting("arrivals.scv", Round(run.GapScv.Value)).ApplyTo(root);
        }

        if (root["engine"]?["step"] is null)
        {
            Setting("engine.step", 1).ApplyTo(root);
        }

        return root;
    }
}
