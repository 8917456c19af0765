using Parquet.Schema;
using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>
/// Format 1 of a dataset's table: a row for each class of each system, then one with no class for all together.
/// Whole numbers, reals and texts alike are held here as doubles, with NaN for null and a text as its place in a list.
/// </summary>
internal static class DatasetColumns
{
    public static readonly IReadOnlyList<Column> All =
    [
        Whole("system", (s, _) => s.Number),
        Text("split", ["training", "validation", "calibration", "test"], (s, _) => (int)s.Split),
        Whole("servers", (s, _) => s.System.Servers),
        Whole("buffer", (s, _) => s.System.Buffer ?? double.NaN),
        OfStream("arrivalScv", stream => stream.Gap.Scv),
        OfStream("arrivalSkewness", stream => stream.Gap.Skewness),
        OfStream("lag1", stream => stream.Lag1),
        OfStream("decay", stream => stream.Decay),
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

    public static double[][] FromSystems(IReadOnlyList<LabelledSystem> systems) =>
        [.. All.Select(column => systems.SelectMany(s => s.Labels.Select((_, k) => column.Value(s, k))).ToArray())];

    public static List<LabelledSystem> ToSystems(double[][] table)
    {
        var named = All.Zip(table).ToDictionary(pair => pair.First.Field.Name, pair => pair.Second);
        double[][] values = [.. Label.Fields.Select(field => named[field.Name()])];
        double[][] errors = [.. Label.Fields.Select(field => named[$"{field.Name()}Error"])];
        var systems = new List<LabelledSystem>();
        for (int first = 0, last = 0; last < table[0].Length; last++)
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
                Arrivals.FromMoments(At("arrivalScv"), At("arrivalSkewness"), At("lag1"), At("decay"))
            );
            string method = At("method") == 0 ? Methods.Exact : Methods.Simulation;
            Label[] labels = [.. Enumerable.Range(first, last - first + 1).Select(ToLabel)];
            return new((long)At("system"), (Split)At("split"), system, method, (long)At("customers"), labels);
        }

        QueueClass ToClass(int row)
        {
            var service = Distribution.FromMoments(
                named["serviceMean"][row],
                named["serviceScv"][row],
                named["serviceSkewness"][row]
            );
            return new(null, named["rate"][row], service) { Join = [named["join"][row]] };
        }

        Label ToLabel(int row) =>
            new((long)named["served"][row], [.. values.Select(v => v[row])], [.. errors.Select(e => e[row])]);
    }

    private static Column Whole(string name, Func<LabelledSystem, int, double> value) =>
        new(new DataField<long?>(name), value, null);

    private static Column Real(string name, Func<LabelledSystem, int, double> value) =>
        new(new DataField<double?>(name), value, null);

    private static Column Text(string name, string[] texts, Func<LabelledSystem, int, double> index) =>
        new(new DataField<string>(name), index, texts);

    private static Column OfStream(string name, Func<MomentArrivals, double> value) =>
        Real(name, (s, _) => value((MomentArrivals)s.System.Arrivals));

    private static Column OfClass(string name, Func<QueueClass, double> value) =>
        Real(name, (s, k) => k < s.System.Classes.Count ? value(s.System.Classes[k]) : double.NaN);

    public sealed record Column(DataField Field, Func<LabelledSystem, int, double> Value, string[]? Texts);
}
