using System.Text.Json.Nodes;
using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>A distribution as a dataset stores it: whole, and to the last digit.</summary>
internal static class DistributionJson
{
    public static string? Write(Distribution? distribution) =>
        distribution is null ? null : ToNode(distribution).ToJsonString();

    public static Distribution? Read(string? text) => text is null ? null : FromNode(JsonNode.Parse(text)!);

    private static JsonObject ToNode(Distribution distribution)
    {
        var node = new JsonObject
        {
            ["shape"] = ShapeFamily.NamesOf(ShapeFamily.Of(distribution)).Single(),
            ["mean"] = distribution.Mean,
            ["scv"] = distribution.Scv,
        };
        switch (distribution)
        {
            case ErlangMixture:
                node["skewness"] = distribution.Skewness;
                break;
            case UniformShape uniform:
                node["min"] = uniform.Least;
                node["max"] = uniform.Most;
                break;
            case PiecewiseLognormal { Curve: var curve } when ShapeFamily.Of(distribution) == ShapeFamilies.Percentiles:
                node["scores"] = ToArray(curve.Scores);
                node["times"] = ToArray(curve.Times);
                node["slopes"] = ToArray([curve.LowSlope, curve.HighSlope]);
                break;
            case MixedShape mix:
                node["shares"] = ToArray(mix.Parts.Select(p => p.Share));
                node["parts"] = new JsonArray([.. mix.Parts.Select(p => ToNode(p.Part))]);
                break;
        }

        return node;
    }

    private static JsonArray ToArray(IEnumerable<double> values) => [.. values.Select(value => (JsonNode)value)];

    private static Distribution FromNode(JsonNode node)
    {
        double Number(string name) => (double)node[name]!;
        double[] Numbers(string name) => [.. node[name]!.AsArray().Select(value => (double)value!)];

        return (string?)node["shape"] switch
        {
            "moments" => Distribution.FromMoments(Number("mean"), Number("scv"), Number("skewness")),
            "gamma" => Distribution.Gamma(Number("mean"), Number("scv")),
            "lognormal" => Distribution.Lognormal(Number("mean"), Number("scv")),
            "weibull" => Distribution.Weibull(Number("mean"), Number("scv")),
            "uniform" => Distribution.Uniform(Number("min"), Number("max")),
            "percentiles" => PiecewiseLognormal.FromCurve(
                new(Numbers("scores"), Numbers("times"), Numbers("slopes")[0], Numbers("slopes")[1]),
                Number("mean")
            ),
            "mix" => Distribution.Mix([.. Numbers("shares").Zip(node["parts"]!.AsArray().Select(p => FromNode(p!)))]),
            var other => throw new InvalidDataException($"it names an unknown shape, '{other}'"),
        };
    }
}
