using ParquetSharp;

namespace Surrogate.Pipeline.Tests;

public sealed class DatasetTests : IDisposable
{
    private static readonly DatasetRecipe Quick = new(
        new() { Classes = new(1, 2), Servers = new(1, 8) },
        Seed: 3,
        Customers: 1000
    );

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task An_independent_reader_finds_the_rows_and_the_metadata()
    {
        await Generate(40, "data");
        var systems = (await Dataset.ReadAsync(scratch.PathOf("data"), default)).Systems;
        using var file = new ParquetFileReader(Dataset.PartPath(scratch.PathOf("data"), 0));
        using var group = file.RowGroup(0);
        T[] Column<T>(string name)
        {
            using var column = group.Column(file.FileMetaData.Schema.ColumnIndex(name));
            using var reader = column.LogicalReader<T>();
            return reader.ReadAll((int)group.MetaData.NumRows);
        }

        var metadata = file.FileMetaData.KeyValueMetadata;
        Assert.Equal(("2", "3"), (metadata["surrogate.version"], metadata["surrogate.seed"]));
        Assert.Contains("\"servers\":{\"low\":1,\"high\":8}", metadata["surrogate.ranges"], StringComparison.Ordinal);
        Assert.Equal(
            systems.SelectMany(s => s.System.Classes.Select(c => c.Rate).Append(null)),
            Column<double?>("rate")
        );
        Assert.Equal(systems.SelectMany(s => s.Labels.Select(_ => (long?)s.System.Buffer)), Column<long?>("buffer"));
        Assert.Equal(
            systems.SelectMany(s => s.Labels.Select(l => (double?)l.ErrorOf(QueueField.MeanWait))),
            Column<double?>("meanWaitError")
        );
        Assert.Equal(["test", "training"], Column<string>("split").Where(split => split[0] == 't').Distinct().Order());
    }

    [Fact]
    public async Task A_dataset_that_was_stopped_or_grown_has_the_same_bytes()
    {
        await Generate(520, "whole", threads: 2);
        await Generate(30, "grown");
        using var stop = new StopAt(0.5);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            DatasetGenerator.GenerateAsync(Quick, 1010, scratch.PathOf("grown"), 1, stop, stop.Token)
        );
        Assert.Contains("unfinished", await Refusal("grown"), StringComparison.Ordinal);
        Assert.Equal(20, await Generate(520, "grown"));
        Assert.All(
            [0, 1],
            part =>
                Assert.Equal(
                    File.ReadAllBytes(Dataset.PartPath(scratch.PathOf("whole"), part)),
                    File.ReadAllBytes(Dataset.PartPath(scratch.PathOf("grown"), part))
                )
        );
    }

    [Fact]
    public async Task Another_recipe_does_not_touch_a_dataset()
    {
        await Generate(5, "data");
        var error = await Assert.ThrowsAsync<InputException>(() =>
            DatasetGenerator.GenerateAsync(Quick with { Seed = 4 }, 5, scratch.PathOf("data"), 1, null, default)
        );
        Assert.Contains("seed 3", error.Message, StringComparison.Ordinal);
        Assert.Equal(Quick, (await Dataset.ReadAsync(scratch.PathOf("data"), default)).Recipe);
    }

    [Fact]
    public async Task A_damaged_file_is_refused_by_name_or_read_rightly()
    {
        await Generate(20, "data");
        string path = Dataset.PartPath(scratch.PathOf("data"), 0);
        byte[] sound = File.ReadAllBytes(path);
        var table = DatasetColumns.FromSystems((await Dataset.ReadAsync(path, default)).Systems);
        int refused = 0;
        for (int at = 0; at < sound.Length; at += sound.Length / 60)
        {
            File.WriteAllBytes(path, [.. sound[..at], (byte)(sound[at] ^ 0x10), .. sound[(at + 1)..]]);
            try
            {
                var read = DatasetColumns.FromSystems((await Dataset.ReadAsync(path, default)).Systems);
                Assert.Equal(table.Numbers, read.Numbers);
                Assert.Equal(table.Texts, read.Texts);
            }
            catch (InputException error) when (error.Message.StartsWith(path, StringComparison.Ordinal))
            {
                refused++;
            }
        }

        Assert.InRange(refused, 30, 70);
        File.WriteAllBytes(path, sound[..^9]);
        Assert.Contains("damaged", await Refusal("data"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_newer_dataset_is_refused_as_newer()
    {
        var metadata = new Dictionary<string, string> { ["surrogate.version"] = "4" };
        using (
            var writer = new ParquetFileWriter(
                scratch.PathOf("newer.parquet"),
                [new Column<int>("x")],
                keyValueMetadata: metadata
            )
        )
        {
            writer.Close();
        }

        Assert.Contains("format 4", await Refusal("newer.parquet"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_dataset_of_format_1_opens_and_its_labels_belong_to_its_systems()
    {
        var dataset = await Dataset.ReadAsync(Repository.PathOf("tests/Fixtures/dataset-1.parquet"), default);
        Assert.Equal(
            (new SystemRanges(), 1UL, 10),
            (dataset.Recipe.Ranges, dataset.Recipe.Seed, dataset.Systems.Count)
        );
        foreach (var labelled in dataset.Systems)
        {
            var fresh = QueueSimulator.Simulate(labelled.System, new() { Customers = 1_000_000 }).Classes[0];
            var stored = labelled.Labels[0];
            double margin = 5 * stored.ErrorOf(QueueField.MeanResponse) + 0.01 * stored[QueueField.MeanResponse];
            Close.Absolute(fresh.MeanResponse!.Value, stored[QueueField.MeanResponse], margin);
        }
    }

    [Fact]
    public async Task A_dataset_of_format_2_opens_with_its_shapes_and_its_waits()
    {
        var dataset = await Dataset.ReadAsync(Repository.PathOf("tests/Fixtures/dataset-2.parquet"), default);
        Assert.Equal((SystemRanges.Shipped, 20), (dataset.Recipe.Ranges, dataset.Systems.Count));
        Assert.Contains(
            dataset.Systems,
            labelled => labelled.System.HasPatience && labelled.System.Has(Traits.ServiceShape)
        );
        foreach (var labelled in dataset.Systems.Where(each => each.Labels[0][QueueField.WaitProbability] > 0.3))
        {
            var fresh = QueueSimulator
                .Simulate(labelled.System.With(percentiles: [90]), new() { Customers = 500_000 })
                .Classes[0];
            var stored = labelled.Labels[0];
            double score = Gaussian.Score(1 - 0.1 / stored[QueueField.WaitProbability]);
            Close.Relative(
                fresh[MetricKey.WaitPercentile(90)]!.Value,
                DelayHistogram.WaitAt(stored.Delays, score),
                0.3
            );
            Close.Absolute(fresh.AbandonProbability ?? 0, stored.Abandon.Value, 0.02);
        }
    }

    [Fact]
    public void Every_drawn_system_is_stored_whole_and_lies_within_its_ranges()
    {
        var recipe = new DatasetRecipe(SystemRanges.Shipped, Seed: 7);
        var label = new Label(0, new double[Label.Fields.Length], new double[Label.Fields.Length]);
        LabelledSystem[] drawn =
        [
            .. from number in Enumerable.Range(0, 300)
            let system = recipe.Draw(number)
            select new LabelledSystem(
                number,
                Split.Training,
                system,
                Methods.Exact,
                0,
                [.. Enumerable.Repeat(label, system.Classes.Count + 1)]
            ),
        ];
        foreach (
            var (before, after) in drawn.Zip(
                DatasetColumns.ToSystems(DatasetColumns.FromSystems(drawn)),
                (a, b) => (a.System, b.System)
            )
        )
        {
            Assert.Equal(before.Ranks, after.Ranks);
            Assert.All(
                Distributions(before).Zip(Distributions(after)),
                pair =>
                    Close.Absolute(pair.First.Cdf(0.7 * pair.First.Mean), pair.Second.Cdf(0.7 * pair.First.Mean), 1e-9)
            );
        }

        Assert.InRange(drawn.Count(each => RangeCheck.WithShapes(recipe.Ranges, each.System) is null), 294, 300);

        static Distribution[] Distributions(QueueSystem system) =>
            [system.Arrivals.Gaps!, .. system.Classes.SelectMany(c => new[] { c.Service, c.Patience ?? c.Service })];
    }

    [Fact]
    public void A_closed_form_is_not_simulated()
    {
        var labelled = Labeller.Label(
            0,
            Split.Training,
            new(1, null, [new(null, 0.8, Distribution.Exponential(1))]),
            new(100_000),
            1,
            withPercentiles: true,
            default
        );
        Assert.Equal(
            ("exact", 0, 0),
            (labelled.Method, labelled.Customers, labelled.Overall.ErrorOf(QueueField.MeanResponse))
        );
        Close.Relative(5, labelled.Overall[QueueField.MeanResponse], 1e-12);
        Close.Relative(5 * Math.Log(2), DelayHistogram.WaitAt(labelled.Labels[0].Delays, score: 0), 1e-5);
    }

    // With 30 places the loss is near 3 in 10,000; with 300 no run could see one.
    [Theory]
    [InlineData(30, true)]
    [InlineData(300, false)]
    public void A_rare_loss_earns_a_longer_run(int buffer, bool isLonger)
    {
        var system = new QueueSystem(4, buffer, [new(null, 3.3, Distribution.Lognormal(1, 1.2))]);
        LabelledSystem Labelled(bool seeks) =>
            Labeller.Label(0, Split.Training, system, new(20_000, seeks), 1, withPercentiles: false, default);

        var (plain, seeking) = (Labelled(false), Labelled(true));
        Assert.Equal(isLonger, seeking.Customers > 3 * plain.Customers);
        double truth = QueueSimulator.Simulate(system, new() { Customers = 4_000_000 }).Overall.LossProbability!.Value;
        Assert.InRange(seeking.Overall[QueueField.LossProbability], truth / 2, truth * 2);
    }

    private Task<int> Generate(int systems, string folder, int threads = 1) =>
        DatasetGenerator.GenerateAsync(Quick, systems, scratch.PathOf(folder), threads, null, default);

    private async Task<string> Refusal(string name) =>
        (await Assert.ThrowsAsync<InputException>(() => Dataset.ReadAsync(scratch.PathOf(name), default))).Message;
}
