namespace Surrogate.Stands;

/// <summary>The page of the manual that holds the stands' tables.</summary>
internal static class Manual
{
    private static readonly string Page = Repository.PathOf("docs/validation.md");

    public static string PlotPath(string stand) => Repository.PathOf($"docs/validation-{stand}.png");

    /// <summary>Replaces what stands between the comments NAME and /NAME.</summary>
    public static void Replace(string name, string markdown) =>
        File.WriteAllText(
            Page,
            File.ReadAllText(Page).Split([$"<!-- {name} -->", $"<!-- /{name} -->"], StringSplitOptions.None) switch
            {
                [var before, _, var after] => $"{before}<!-- {name} -->\n\n{markdown}\n\n<!-- /{name} -->{after}",
                _ => throw new StandException(
                    $"{Page} needs the comments <!-- {name} --> and <!-- /{name} -->, once each."
                ),
            }
        );
}
