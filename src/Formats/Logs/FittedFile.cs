using System.Globalization;

namespace Surrogate.Formats;

/// <summary>Writes a fitted system as a system file.</summary>
internal static class FittedFile
{
    public static string ToJson(QueueSystem system) => Fields(system).ToJson();

    public static string ToYaml(QueueSystem system) => Fields(system).ToYaml();

    public static FieldMap Fields(Arrivals arrivals) =>
        arrivals is PatternedArrivals pattern ? Fields(pattern) : Fields((MomentArrivals)arrivals);

    private static FieldMap Fields(QueueSystem system) =>
        new()
        {
            { "name", system.Name },
            { "servers", system.Servers },
            { "buffer", system.Buffer },
            { "timeUnit", TimeUnit.Second },
            { "waitLimit", system.WaitLimit },
            { "responseLimit", system.ResponseLimit },
            { Percentile.ListField, system.Percentiles.Count > 0 ? system.Percentiles.ToArray() : null },
            { "arrivals", Fields(system.Arrivals) },
            { "classes", system.Classes.Select(Fields).ToArray() },
            { "repeat", system.Repeat ? true : null },
            {
                "periods",
                system.Periods.Count > 0 ? system.Periods.Select(period => Fields(period, system)).ToArray() : null
            },
            { UncertaintyReader.Field, system.Uncertainty is { } known ? Fields(known) : null },
        };

    private static FieldMap Fields(Period period, QueueSystem system)
    {
        var set = new FieldMap();
        foreach (var (k, own) in system.Classes.Index())
        {
            string path = system.Classes.Count == 1 ? "" : $"classes.{k}.";
            set.Add($"{path}rate", FourDigits(period.Rates![k]));
            set.Add(
                $"{path}service.mean",
                period.Services![k] == own.Service ? null : FourDigits(period.Services[k].Mean)
            );
        }

        return new()
        {
            { "name", period.Name },
            { "length", period.Length },
            { "set", set },
        };
    }

    private static FieldMap Fields(QueueClass own) =>
        new()
        {
            { "name", own.Name },
            { "priority", own.Priority },
            { "rate", own.Rate },
            { "service", Fields(own.Service) },
            { "patience", own.Patience is { } patience ? PatienceFields(patience) : null },
        };

    private static FieldMap Fields(MomentArrivals stream) =>
        new()
        {
            { "scv", stream.Gap.Scv },
            { "skewness", stream.Gap.IsConstant ? null : stream.Gap.Skewness },
            { "lag1", stream.Lag1 > 0 ? stream.Lag1 : null },
            { "decay", stream.Lag1 > 0 ? stream.Decay : null },
        };

    private static FieldMap Fields(PatternedArrivals stream)
    {
        var fields = Fields(stream.Moments!);
        fields.Add(
            "pattern",
            new FieldMap
            {
                { "replaces", Fields(stream.Moments!) },
                { "gaps", Fields(stream.Within) },
                { "lengths", stream.Lengths },
                { "requests", stream.Requests },
            }
        );
        return fields;
    }

    public static FieldMap Fields(Distribution times) =>
        times is PiecewiseLognormal { Source: { } table }
            ? new()
            {
                { "mean", FourDigits(times.Mean) },
                { "scv", FourDigits(times.Scv) },
                { "skewness", FourDigits(times.Skewness) },
                { "shape", Fields(table) },
            }
            : new()
            {
                { "mean", times.Mean },
                { "scv", times.Scv },
                { "skewness", Skewness(times) },
            };

    // An estimate is exponential, or a table of four digits.
    private static FieldMap PatienceFields(Distribution patience)
    {
        var table = new FieldMap();
        foreach (double percent in ClassBehaviour.PatiencePercents)
        {
            table.Add(PercentileRule.Name(percent), FourDigits(patience.Quantile(percent / 100)));
        }

        return patience is PiecewiseLognormal ? table : new() { { "mean", patience.Mean } };
    }

    private static FieldMap Fields(PercentileTable table)
    {
        var fields = new FieldMap { { "min", table.Min } };
        foreach (var (percent, time) in table.Rows)
        {
            fields.Add(PercentileRule.Name(percent), time);
        }

        fields.Add("max", table.Max);
        fields.Add("mean", table.Mean);
        return fields;
    }

    private static FieldMap Fields(FitUncertainty known) =>
        new()
        {
            { "loads", known.Loads },
            { "model", Fields(known.Overall.Model) },
            { "log", Fields(known.Overall.Log) },
            { "classes", known.Classes.Count > 0 ? known.Classes.Select(Fields).ToArray() : null },
        };

    private static FieldMap Fields(KeyValuePair<string, FitErrors> own) =>
        new()
        {
            { "name", own.Key },
            { "model", Fields(own.Value.Model) },
            { "log", Fields(own.Value.Log) },
        };

    private static FieldMap Fields(IReadOnlyDictionary<QueueField, double[]> errors)
    {
        var fields = new FieldMap();
        foreach (var (field, row) in errors)
        {
            fields.Add(field.Name(), row);
        }

        return fields;
    }

    private static double? Skewness(Distribution times) =>
        times.Skewness == 2 * Math.Sqrt(times.Scv) ? null : times.Skewness;

    private static double FourDigits(double value) =>
        double.Parse(value.ToString("e3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
