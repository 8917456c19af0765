namespace Surrogate.Formats;

/// <summary>
/// Reads the file that says which systems a model learns. A key that is left out keeps the default of the
/// file's version, which is 1 unless it says otherwise.
/// </summary>
internal static class RangesFile
{
    private const int Version = 2;

    private static readonly string[] Fields =
    [
        "classes",
        "servers",
        "buffer",
        "unlimitedShare",
        "load",
        "arrivals",
        "service",
        "serviceSpread",
        "rateSpread",
        "profile",
        "join",
        "patience",
        "equalPriorityShare",
        "leastWorkShare",
        "leastStaffingMargin",
        "version",
    ];

    private static readonly string[] ServiceFields = ["shapes", "scv", "skewnessFactor"];
    private static readonly string[] PatienceFields = ["share", "mean", "shapes", "scv"];
    private static readonly string[] ArrivalFields = [.. ServiceFields, "lag1", "decay"];
    private static readonly string[] Profiles = ["random", "linear", "geometric"];

    /// <exception cref="InputException">The file cannot be read, or its ranges hold no system.</exception>
    public static SystemRanges Read(string path, Action<string>? warn = null)
    {
        using var stream = InputFile.Open(path);
        return Read(stream, path, warn);
    }

    public static SystemRanges Read(Stream stream, string source, Action<string>? warn = null)
    {
        SystemRanges? ranges = null;
        foreach (var document in DocumentReader.Read(stream, source, warn))
        {
            ranges = document.Read(root =>
                ranges is null ? Read(root) : throw root.Error("a second set of ranges starts here; keep one")
            );
        }

        return ranges ?? new SystemRanges();
    }

    private static SystemRanges Read(Node root)
    {
        root.RequireVersion(Version);
        root.AsMap(Fields);
        var arrivals = root["arrivals"]?.AsMap(ArrivalFields);
        var service = root["service"]?.AsMap(ServiceFields);
        var defaults = root["version"]?.AsNumber() >= 2 ? SystemRanges.Shipped : new SystemRanges();
        return new SystemRanges
        {
            Classes = Range(root["classes"]) ?? defaults.Classes,
            Servers = Range(root["servers"]) ?? defaults.Servers,
            Buffer = Range(root["buffer"]) ?? defaults.Buffer,
            UnlimitedShare = root["unlimitedShare"]?.AsNumber() ?? defaults.UnlimitedShare,
            Load = Range(root["load"]) ?? defaults.Load,
            ArrivalScv = Range(arrivals?["scv"]) ?? defaults.ArrivalScv,
            ArrivalSkewnessFactor = Range(arrivals?["skewnessFactor"]) ?? defaults.ArrivalSkewnessFactor,
            Lag1 = Range(arrivals?["lag1"]) ?? defaults.Lag1,
            Decay = Range(arrivals?["decay"]) ?? defaults.Decay,
            ServiceScv = Range(service?["scv"]) ?? defaults.ServiceScv,
            ServiceSkewnessFactor = Range(service?["skewnessFactor"]) ?? defaults.ServiceSkewnessFactor,
            ServiceSpread = root["serviceSpread"]?.AsNumber() ?? defaults.ServiceSpread,
            RateSpread = root["rateSpread"]?.AsNumber() ?? defaults.RateSpread,
            Profile = (ClassProfile?)root["profile"]?.AsChoice(Profiles) ?? defaults.Profile,
            Join = Range(root["join"]) ?? defaults.Join,
            ServiceShapes = Shapes(service?["shapes"]) ?? defaults.ServiceShapes,
            GapShapes = Shapes(arrivals?["shapes"]) ?? defaults.GapShapes,
            Patience = root["patience"] is { } patience ? Patience(patience.AsMap(PatienceFields)) : defaults.Patience,
            EqualPriorityShare = root["equalPriorityShare"]?.AsNumber() ?? defaults.EqualPriorityShare,
            LeastWorkShare = root["leastWorkShare"]?.AsNumber() ?? defaults.LeastWorkShare,
            LeastStaffingMargin = root["leastStaffingMargin"]?.AsNumber() ?? defaults.LeastStaffingMargin,
        }.Validated();
    }

    private static PatienceRanges? Patience(Node node)
    {
        var defaults = PatienceRanges.Default;
        var ranges = new PatienceRanges(
            node["share"]?.AsNumber() ?? defaults.Share,
            Range(node["mean"]) ?? defaults.Mean,
            Range(node["scv"]) ?? defaults.Scv,
            Shapes(node["shapes"]) ?? defaults.Shapes
        );
        return ranges.Share == 0 ? null : ranges;
    }

    private static ShapeFamilies? Shapes(Node? node) =>
        node switch
        {
            null => null,
            { Kind: NodeKind.List, Children: [] } => throw node.Error(
                $"the list is empty; give some of: {string.Join(", ", ShapeFamily.Names)}"
            ),
            { Kind: NodeKind.List } => node.Children.Aggregate(
                ShapeFamilies.None,
                (all, one) => all | Shapes(one).GetValueOrDefault()
            ),
            _ => (ShapeFamilies)(1 << node.AsChoice(ShapeFamily.Names)),
        };

    private static Interval? Range(Node? node) =>
        node switch
        {
            null => null,
            { Kind: NodeKind.List, Children: [var low, var high] } => new(low.AsNumber(), high.AsNumber()),
            { Kind: NodeKind.List } => throw node.Error(
                $"the list has {node.Children.Count} entries; give two, [low, high], or one number"
            ),
            _ => node.IsNumber(out double pinned)
                ? new(pinned, pinned)
                : throw node.Unexpected("[low, high], or one number"),
        };
}
