namespace Surrogate.Formats;

/// <summary>Reads the values that every kind of network has.</summary>
internal static class NetworkValues
{
    private const string Infinite = "infinite";

    /// <summary>A node's servers, where null stands for as many as are needed.</summary>
    public static int? ReadServers(Node node, int? byDefault) =>
        node["servers"] switch
        {
            null => byDefault,
            { Kind: NodeKind.Text } text when text.Text.Trim().Equals(Infinite, StringComparison.OrdinalIgnoreCase) =>
                null,
            var number => number.AsWhole(1, Limits.Servers, $", or \"{Infinite}\""),
        };

    public static double AsProbability(this Node node) =>
        node.IsNumber(out double share) && share is >= 0 and <= 1
            ? share
            : throw node.Unexpected("a probability from 0 to 1");
}
