using System.Text.Json;
using Surrogate.Application;
using Surrogate.DataGen;
using Surrogate.Inference;

namespace Surrogate.Benchmarks;

/// <summary>
/// The four example templates' models, against long simulations of fresh systems and against scikit-learn.
/// </summary>
internal static class TemplateModels
{
    private const int FreshSystems = 60;
    private const double LongRun = 1e6;

    private static readonly string[] Examples = ["fleet", "network", "spike", "llm"];

    public static void Run(Bench bench)
    {
        string? trained = bench.Models;
        foreach (
            string name in Examples.Where(name => trained is null || Directory.Exists(Path.Combine(trained, name)))
        )
        {
            string folder = Path.Combine(trained ?? bench.Scratch.Root, name);
            if (trained is null)
            {
                var ran = Bench.Execute(
                    bench.Tool,
                    ["retrain", Repository.PathOf($"data/ranges/{name}.yaml"), "--out", folder]
                );
                Console.WriteLine($"{ran.Output}retrain took {ran.Seconds:f0} s (target 600)");
            }

            Console.WriteLine($"{name}:");
            var data = TemplateDataset.From(Dataset.ReadWholeAsync(Path.Combine(folder, "data"), default).Result)!;
            CompareWithSimulation(ModelFolder.Load(folder).Template!, data.Recipe with { Seed = data.Recipe.Seed + 1 });
            CompareWithRawLearners(bench, data);
        }
    }

    // CPU time, which other programs disturb less than the clock's.
    private static (T Result, double Seconds) Timed<T>(Func<T> work)
    {
        double start = Environment.CpuUsage.TotalTime.TotalSeconds;
        return (work(), Environment.CpuUsage.TotalTime.TotalSeconds - start);
    }

    private static void CompareWithSimulation(TemplateModel model, TemplateRecipe fresh)
    {
        var template = model.Template;
        double[][] points =
        [
            .. Enumerable
                .Range(0, int.MaxValue)
                .Select(number => fresh.DrawFrom(fresh.RandomOf(number)))
                .Where(point => model.Answer(point, null).Result is not null)
                .Take(FreshSystems),
        ];
        var runs = Array.ConvertAll(
            points,
            point =>
            {
                var system = TemplateSystems.Of(template).Build(point);
                var options = new SimulationOptions
                {
                    Customers = (long)(LongRun / Math.Sqrt(system.CustomerCost)),
                    Threads = 1,
                };
                var (parts, seconds) = Timed(() => system.Simulate(options, default).Result.ToParts());
                return (Said: model.Answer(point, null).Result!, Truth: parts, Seconds: seconds);
            }
        );
        double answer = AnswerSeconds(model, points);
        double simulation = double.PositiveInfinity;
        foreach (var (figure, learned) in template.Learn.Index())
        {
            var pairs = runs.Select(run => (Said: run.Said.Readings[figure], Truth: run.Truth[learned.Key]!.Value))
                .ToArray();
            double error = pairs.Average(pair => Math.Abs(pair.Said.Value / pair.Truth.Value - 1));
            double noise = 0.8 * pairs.Average(pair => ErrorOf(pair.Truth) / pair.Truth.Value);
            double held = pairs.Average(pair => pair.Said.Interval!.Value.Contains(pair.Truth.Value) ? 1.0 : 0);
            double covered = pairs.Average(pair => Covers(pair.Said, pair.Truth) ? 1.0 : 0);
            Console.WriteLine(
                $"  {learned.Path}: error {error:p2}, of which the runs' noise is {noise:p2}; "
                    + $"{held:p0} of the intervals hold the run's figure, and {covered:p0} allowing for its noise"
            );

            // A run's error falls with the root of its length. The figure that is quickest to match sets the time.
            simulation = Math.Min(simulation, runs.Average(run => run.Seconds) * Math.Pow(noise / error, 2));
        }

        Console.WriteLine(
            $"  an answer takes {1e6 * answer:f1} us, and a simulation to the same error {1e3 * simulation:f0} ms: "
                + $"{simulation / answer:n0} times (target 1,000)"
        );
    }

    private static double ErrorOf(Reading reading) => reading.Interval is var (low, high) ? (high - low) / 4 : 0;

    private static bool Covers(Reading said, Reading truth)
    {
        var (low, high) = said.Interval!.Value;
        double reach = truth.Value > said.Value ? high - said.Value : said.Value - low;
        return Math.Abs(truth.Value - said.Value) <= double.Hypot(reach, 1.96 * ErrorOf(truth));
    }

    private static double AnswerSeconds(TemplateModel model, double[][] points)
    {
        const int Rounds = 200;
        static object ValueOf(VariedField varied, double value) => varied.IsChoice ? varied.Show(value) : value;
        var questions = Array.ConvertAll(
            points,
            point =>
                model
                    .Template.Vary.Zip(point)
                    .ToDictionary(pair => pair.First.Path, pair => ValueOf(pair.First, pair.Second))
        );
        int AskAll() =>
            Enumerable.Range(0, Rounds).Sum(_ => questions.Sum(question => model.Predict(question).Readings.Count));
        return Enumerable.Range(0, 3).Min(_ => Timed(AskAll).Seconds) / (Rounds * points.Length);
    }

    private static void CompareWithRawLearners(Bench bench, TemplateDataset data)
    {
        object Rows(Split split)
        {
            var systems = data.Systems.Where(system => system.Split == split && system.Label.IsAnswered).ToArray();
            return new
            {
                points = systems.Select(each => each.Point),
                labels = systems.Select(each => each.Label.Values),
            };
        }

        var figures = data.Recipe.Template.Learn.Select(learned => learned.Path);
        string input = JsonSerializer.Serialize(
            new
            {
                figures,
                training = Rows(Split.Training),
                test = Rows(Split.Test),
            }
        );
        Console.Write(bench.OwnPython("raw_learners.py", input).Output);
    }
}
