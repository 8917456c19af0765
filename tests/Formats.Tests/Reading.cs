using System.Text;

namespace Surrogate.Formats.Tests;

/// <summary>Reads text as a command would read a file.</summary>
internal static class Reading
{
    public const string Small = """{"servers": 4, "rate": 3, "service": 1}""";

    public static LoadedQueue One(string text, string source = "system.yaml", params string[] overrides) =>
        Load(Assert.Single(Documents(Encoding.UTF8.GetBytes(text), source)), overrides);

    public static string Refusal(string text, string source = "system.yaml", params string[] overrides) =>
        Assert.Throws<InputException>(() => One(text, source, overrides)).Message;

    public static List<Document> Documents(byte[] bytes, string source, Action<string>? warn = null) =>
        [.. SystemReader.Documents(new MemoryStream(bytes), source, warn)];

    public static LoadedQueue Load(Document document, params string[] overrides) =>
        document.Read(root => (LoadedQueue)SystemReader.Read(root, [.. overrides.Select(Override.Parse)]));

    /// <summary>Each system's servers, or for one that fails the place that its error names.</summary>
    public static string Outline(string text, string source) =>
        string.Join(
            " | ",
            Documents(Encoding.UTF8.GetBytes(text), source)
                .Select(document =>
                    Record.Exception(() => Load(document)) is InputException error
                        ? error.Message.Split(':')[0]
                        : $"{Load(document).System.Servers}"
                )
        );
}
