using System.Text;

namespace Surrogate.Application;

/// <summary>Reads back the line of JSON that a worker wrote for one point of a sweep.</summary>
internal static class StoredResult
{
    public static PointResult Read(string line)
    {
        var root = JsonParser.Parse(Encoding.UTF8.GetBytes(line), "a result", 1);
        return new(
            root["method"]?.Text ?? "",
            [.. root["warnings"]?.Children.Select(warning => warning.Text) ?? []],
            new(() => PartOf(root)),
            json => json.Raw(null, line)
        );
    }

    private static ResultPart PartOf(Node map)
    {
        var part = new ResultPart(map["name"]?.Text);
        foreach (var child in map.Children)
        {
            string field = child.Key!;
            switch (child.Kind)
            {
                case NodeKind.Number or NodeKind.Null:
                    part.With(field, NumberIn(child), Ends(map[FigurePath.Intervals]?[field]))
                        .WithBounds(field, Ends(map[FigurePath.Bounds]?[field]));
                    break;
                case NodeKind.Map when field is not (FigurePath.Intervals or FigurePath.Bounds):
                    part.With(field, PartOf(child));
                    break;
                case NodeKind.List when child.Children is [] or [{ Kind: NodeKind.Map }, ..]:
                    part.With(field, child.Children.Select(PartOf));
                    break;
                case NodeKind.List when child.Children[0].Kind != NodeKind.Text:
                    part.Series[field] = [.. child.Children.Select(NumberIn)];
                    break;
                default:
                    break;
            }
        }

        return part;
    }

    // JSON has null for what is not finite.
    private static double NumberIn(Node node) => node.Kind == NodeKind.Null ? double.PositiveInfinity : node.Number;

    private static Interval? Ends(Node? list) =>
        list?.Children is [var low, var high] ? new(low.Number, NumberIn(high)) : null;
}
