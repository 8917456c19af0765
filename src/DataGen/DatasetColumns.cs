using Parquet.Schema;
using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>A dataset's values, by column.</summary>
/// <param name="Numbers">
/// Whole numbers, reals and choices alike, with NaN for null and a choice as its place in a list.
/// </param>
/// <param name="Texts">The distributions and histograms, as JSON. Format 1 has none.</param>
internal sealed record DatasetTable(double[][] Numbers, string?[][] Texts);

/// <summary>
/// The columns of a <see cref="DatasetTable"/>. A choice comes with the texts that its numbers stand for.
/// </summary>
internal sealed record TableLayout(
    IReadOnlyList<(DataField Field, string[]? Texts)> Numbers,
    IReadOnlyList<DataField> Texts
);

/// <summary>
/// The table of a dataset of queues: a row for each class of each system, then one with no class for all together.
/// Format 2 adds columns after those of format 1.
/// </summary>
internal static class DatasetColumns
{
    public static readonly string[] SplitNames = ["training", "validation", "calibration", "test"];

    public static readonly IReadOnlyList<Column> OfFormat1 =
    [
        Whole("system", (s, _) => s.Number),
        Text("split", SplitNames, (s, _) => (int)s.Split),
        Whole("servers", (s, _) => s.System.Servers),
        Whole("buffer", (s, _) => s.System.Buffer ?? double.NaN),
        OfStream("arrivalScv", stream => stream.Gaps!.Scv),
        OfStream("arrivalSkewness", stream => stream.Gaps!.Skewness),
        OfStream("lag1", stream => (stream as MomentArrivals)?.Lag1 ?? 0),
        OfStream("decay", stream => (stream as MomentArrivals)?.Decay ?? double.NaN),
        Whole("class", (s, k) => k < s.System.Classes.Count ? k : double.NaN),
        OfClass("rate", c => c.Rate.GetValueOrDefault()),
        OfClass("serviceMean", c => c.Service.Mean),
        OfClass("serviceScv", c => c.Service.Scv),
        OfClass("serviceSkewness", c => c.Service.Skewness),
        OfClass("join", c => c.Join[0]),
        Text("method", [Methods.Exact, Methods.Simulation], (s, _) => s.Method == Methods.Exact ? 0 : 1),
        Whole("customers", (s, _) => s.Customers),
        Whole("served", (s, k) => s.Labels[k].Served),
        .. Label.Fields.Select(field => Real(field.Name(), (s, k) => s.Labels[k][field])),
        .. Label.Fields.Select(field => Real($"{field.Name()}Error", (s, k) => s.Labels[k].ErrorOf(field))),
    ];

    public static readonly IReadOnlyList<Column> All =
    [
        .. OfFormat1,
        Whole("priority", (s, k) => Own(s, k)?.Priority ?? double.NaN),
        Real("abandonProbability", (s, k) => s.Labels[k].Abandon.Value),
        Real("abandonProbabilityError", (s, k) => s.Labels[k].Abandon.Error),
        Real("meanLeaving", (s, k) => s.Labels[k].Leaving),
        Real("p999Response", (s, k) => s.Labels[k].FarResponse.Value),
        Real("p999ResponseError", (s, k) => s.Labels[k].FarResponse.Error),
    ];

    /// <summary>A distribution is null where the columns of moments give it whole.</summary>
    public static readonly IReadOnlyList<TextColumn> Texts =
    [
        Json("gaps", (s, _) => DistributionJson.Write(s.System.Arrivals.Gaps as Shape)),
        Json("service", (s, k) => DistributionJson.Write(Own(s, k)?.Service as Shape)),
        Json("patience", (s, k) => DistributionJson.Write(Own(s, k)?.Patience)),
        Json("delays", (s, k) => DelayHistogram.ToJson(s.Labels[k].Delays)),
    ];

    public static TableLayout LayoutOf(int format) =>
        new(
            [.. (format == 1 ? OfFormat1 : All).Select(column => (column.Field, column.Texts))],
            format == 1 ? [] : [.. Texts.Select(column => column.Field)]
        );

    public static DatasetTable FromSystems(IReadOnlyList<LabelledSystem> systems)
    {
        return new([.. All.Select(column => Fill(column.Value))], [.. Texts.Select(column => Fill(column.Value))]);

        T[] Fill<T>(Func<LabelledSystem, int, T> value) =>
            [.. systems.SelectMany(s => s.Labels.Select((_, k) => value(s, k)))];
    }

    public static List<LabelledSystem> ToSystems(DatasetTable table)
    {
        var named = All.Zip(table.Numbers).ToDictionary(pair => pair.First.Field.Name, pair => pair.Second);
        var texts = Texts.Zip(table.Texts).ToDictionary(pair => pair.First.Field.Name, pair => pair.Second);
        double[][] values = [.. Label.Fields.Select(field => named[field.Name()])];
        double[][] errors = [.. Label.Fields.Select(field => named[$"{field.Name()}Error"])];
        var systems = new List<LabelledSystem>();
        for (int first = 0, last = 0; last < table.Numbers[0].Length; last++)
        {
            if (double.IsNaN(named["class"][last]))
            {
                systems.Add(ToSystem(first, last));
                first = last + 1;
            }
        }

        return systems;

        LabelledSystem ToSystem(int first, int last)
        {
            double At(string name) => named[name][last];

            var system = new QueueSystem(
                (int)At("servers"),
                double.IsNaN(At("buffer")) ? null : (int)At("buffer"),
                [.. Enumerable.Range(first, last - first).Select(ToClass)],
                Described("gaps", last) is { } gaps
                    ? Arrivals.FromGaps(gaps)
                    : Arrivals.FromMoments(At("arrivalScv"), At("arrivalSkewness"), At("lag1"), At("decay"))
            );
            string method = At("method") == 0 ? Methods.Exact : Methods.Simulation;
            Label[] labels = [.. Enumerable.Range(first, last - first + 1).Select(ToLabel)];
            return new((long)At("system"), (Split)At("split"), system, method, (long)At("customers"), labels);
        }

        QueueClass ToClass(int row)
        {
            var service =
                Described("service", row)
                ?? Distribution.FromMoments(
                    named["serviceMean"][row],
                    named["serviceScv"][row],
                    named["serviceSkewness"][row]
                );
            return new(null, named["rate"][row], service)
            {
                Join = [named["join"][row]],
                Patience = Described("patience", row),
                Priority = Added("priority", row, double.NaN) is >= 1 and var rank ? (int)rank : null,
            };
        }

        Label ToLabel(int row) =>
            new((long)named["served"][row], [.. values.Select(v => v[row])], [.. errors.Select(e => e[row])])
            {
                Abandon = new(Added("abandonProbability", row, 0), Added("abandonProbabilityError", row, 0)),
                Leaving = Added("meanLeaving", row, 0),
                FarResponse = new(Added("p999Response", row, double.NaN), Added("p999ResponseError", row, double.NaN)),
                Delays = DelayHistogram.FromJson(texts.GetValueOrDefault("delays")?[row]),
            };

        double Added(string name, int row, double inFormat1) => named.GetValueOrDefault(name)?[row] ?? inFormat1;

        Distribution? Described(string name, int row) => DistributionJson.Read(texts.GetValueOrDefault(name)?[row]);
    }

    private static QueueClass? Own(LabelledSystem labelled, int row) => labelled.System.Classes.ElementAtOrDefault(row);

    private static TextColumn Json(string name, Func<LabelledSystem, int, string?> value) =>
        new(new DataField<string>(name), value);

    private static Column Whole(string name, Func<LabelledSystem, int, double> value) =>
        new(new DataField<long?>(name), value, null);

    private static Column Real(string name, Func<LabelledSystem, int, double> value) =>
        new(new DataField<double?>(name), value, null);

    private static Column Text(string name, string[] texts, Func<LabelledSystem, int, double> index) =>
        new(new DataField<string>(name), index, texts);

    private static Column OfStream(string name, Func<Arrivals, double> value) =>
        Real(name, (s, _) => value(s.System.Arrivals));

    private static Column OfClass(string name, Func<QueueClass, double> value) =>
        Real(name, (s, k) => k < s.System.Classes.Count ? value(s.System.Classes[k]) : double.NaN);

    public sealed record Column(DataField Field, Func<LabelledSystem, int, double> Value, string[]? Texts);

    public sealed record TextColumn(DataField Field, Func<LabelledSystem, int, string?> Value);
}
