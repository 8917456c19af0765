namespace Surrogate.Formats;

/// <summary>Reads how far a fitted queue's figures may be off.</summary>
internal static class UncertaintyReader
{
    public const string Field = "uncertainty";

    // A factor of over 1e21 says nothing more, and the intervals stay finite.
    private const double MostError = 50;

    private static readonly string[] Figures = [.. QueueFields.All.Select(field => field.Name())];

    public static FitUncertainty? Read(Node root)
    {
        if (root[Field]?.AsMap(["loads", "model", "log", "classes"]) is not { } map)
        {
            return null;
        }

        var list = map.Needed("loads", "the loads per server at which the errors were measured");
        double[] loads = list.AsNumbers();
        if (loads.Length == 0 || !loads.Prepend(0).Zip(loads).All(pair => pair.First < pair.Second))
        {
            throw list.Error("give one or more loads above 0, each higher than the one before");
        }

        Dictionary<string, FitErrors> classes = [];
        foreach (var item in map["classes"]?.AsList("a list of classes") ?? [])
        {
            var name = item.AsMap(["name", "model", "log"]).Needed("name", "the name of a class");
            if (!classes.TryAdd(name.AsText(), ReadErrors(item, loads.Length)))
            {
                throw name.Error($"{name.Shown} is listed twice; keep one of them");
            }
        }

        return new(loads, ReadErrors(map, loads.Length), classes);
    }

    private static FitErrors ReadErrors(Node map, int loads) =>
        new(ReadPart(map["model"], loads), ReadPart(map["log"], loads));

    private static Dictionary<QueueField, double[]> ReadPart(Node? part, int loads)
    {
        part?.AsMap(Figures);
        Dictionary<QueueField, double[]> errors = [];
        foreach (var field in QueueFields.All)
        {
            if (part?[field.Name()] is { } list)
            {
                double[] row = errors[field] = list.AsNumbers();
                if (row.Length != loads || !Array.TrueForAll(row, error => error is >= 0 and <= MostError))
                {
                    throw list.Error($"give an error from 0 to {MostError} for each of the {loads} loads");
                }
            }
        }

        return errors;
    }
}
