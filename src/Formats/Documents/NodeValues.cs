using System.Globalization;

namespace Surrogate.Formats;

/// <summary>
/// Reads nodes as the types that fields have. Each error gives the field, the value and what would be right.
/// </summary>
internal static class NodeValues
{
    private const string PlainNumber = "a number, with a point for decimals and no thousands separator";

    public static bool TryParseNumber(ReadOnlySpan<char> text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);

    /// <summary>
    /// Reads the number in <paramref name="text"/>, a part of the node's, which may have a decimal comma.
    /// </summary>
    /// <exception cref="InputException">The comma could as well separate thousands.</exception>
    public static bool HasNumber(this Node node, ReadOnlySpan<char> text, out double number)
    {
        text = FullWidth.Fold(text);
        int comma = text.IndexOf(',');
        if (comma < 0 || comma == text.Length - 1 || !char.IsAsciiDigit(text[comma + 1]))
        {
            return TryParseNumber(text, out number);
        }

        string pointed = text.ToString().Replace(',', '.');
        bool isNumber = TryParseNumber(pointed, out number);
        return isNumber && text.Trim().TrimStart("+-") is var size && CellValues.IsOpen(size, size.IndexOf(','))
            ? throw node.Error(
                $"{node.Shown} is ambiguous; write {text[..comma]}{text[(comma + 1)..]} or {Require.Show(number)}, "
                    + "with a point for decimals and no thousands separator"
            )
            : isNumber;
    }

    public static bool IsNumber(this Node node, out double number)
    {
        number = node.Number;
        return node.Kind == NodeKind.Number || (node.Kind == NodeKind.Text && node.HasNumber(node.Text, out number));
    }

    public static double AsNumber(this Node node, string wanted = PlainNumber) =>
        node.IsNumber(out double number) ? number : throw node.Unexpected(wanted);

    public static int AsWhole(this Node node, int least, int most, string hint = "") =>
        node.IsNumber(out double number) && double.IsInteger(number) && number >= least && number <= most
            ? (int)number
            : throw node.Unexpected($"a whole number from {least} to {most}{hint}");

    public static string AsText(this Node node) =>
        node.Kind switch
        {
            NodeKind.Text => node.Text,
            NodeKind.Number => node.Number.ToString(CultureInfo.InvariantCulture),
            _ => throw node.Unexpected("text"),
        };

    /// <summary>The position of the value among <paramref name="names"/>, in any letter case.</summary>
    public static int AsChoice(this Node node, string[] names)
    {
        string text = FullWidth.Fold(node.AsText()).Trim();
        int found = Array.FindIndex(names, name => name.Equals(text, StringComparison.OrdinalIgnoreCase));
        return found >= 0 ? found : throw node.Error($"{node.Shown} is not known; {Wording.Suggest(text, names)}");
    }

    public static IReadOnlyList<Node> AsList(this Node node, string wanted) =>
        node.Kind == NodeKind.List ? node.Children : throw node.Unexpected(wanted);

    public static bool AsFlag(this Node flag) =>
        (flag.Kind is NodeKind.Map or NodeKind.List ? "" : flag.Text.Trim().ToUpperInvariant()) switch
        {
            "TRUE" or "YES" => true,
            "FALSE" or "NO" => false,
            _ => throw flag.Unexpected("true or false"),
        };

    public static double[] AsNumbers(this Node node) =>
        [.. node.AsList("a list of numbers").Select(item => item.AsNumber())];

    public static double[][] AsMatrix(this Node node) =>
        [.. node.AsList("a matrix, as a list of rows").Select(AsNumbers)];

    /// <summary>Checks that this is a mapping with no field but these.</summary>
    public static Node AsMap(this Node node, string[] fields)
    {
        if (node.Kind != NodeKind.Map)
        {
            throw node.Unexpected($"a mapping with fields such as {fields[0]} and {fields[1]}");
        }

        for (int i = 0; i < node.Children.Count; i++)
        {
            var child = node.Children[i];

            // A JSON file names its schema so, for editors.
            if (!Holds(fields, child.Key) && (node.Parent, child.Key) is not (null, "$schema"))
            {
                throw child.Error($"there is no such field; {Wording.Suggest(child.Key!, fields)}");
            }
        }

        return node;
    }

    public static Node Needed(this Node map, string key, string wanted) =>
        map[key] ?? throw new InputException(map.PathOf(key), $"it is missing; give {wanted}");

    /// <summary>
    /// Whichever is given of two fields that say the same thing. One from the command line replaces the file's.
    /// </summary>
    public static Node? Either(this Node map, string key, string otherKey) =>
        (map[key], map[otherKey]) switch
        {
            ({ Line: Node.Overridden } one, { Line: not Node.Overridden }) => one,
            ({ Line: not Node.Overridden }, { Line: Node.Overridden } other) => other,
            (not null, { } other) => throw other.Error(
                $"{other.Shown} cannot stand beside {key}, which says the same; keep one of them"
            ),
            var (one, other) => one ?? other,
        };

    /// <summary>
    /// Refuses any of <paramref name="keys"/> that is given, since it cannot stand beside <paramref name="rival"/>.
    /// </summary>
    public static void Exclude(this Node map, ReadOnlySpan<string> keys, string rival, string advice)
    {
        foreach (string key in keys)
        {
            if (map[key] is { } given)
            {
                throw given.Error($"{given.Shown} cannot stand beside {rival}; {advice}");
            }
        }
    }

    /// <summary>
    /// Comes before other checks, so that a newer file is refused as newer and not for its new fields.
    /// </summary>
    public static void RequireVersion(this Node root, int newest)
    {
        if (root["version"] is { } version && version.AsWhole(1, int.MaxValue, ", the file format's version") > newest)
        {
            throw version.Error(
                $"{version.Shown} is a newer format than this release reads, which is version {newest}; "
                    + $"update Surrogate"
            );
        }
    }

    public static InputException Unexpected(this Node node, string wanted) =>
        node.Error($"{node.Shown} is not allowed; give {wanted}");

    // Array.IndexOf calls a comparer for each.
    private static bool Holds(string[] fields, string? key)
    {
        foreach (string field in fields)
        {
            if (field == key)
            {
                return true;
            }
        }

        return false;
    }
}
