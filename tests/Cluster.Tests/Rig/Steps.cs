using System.Globalization;

namespace Surrogate.Cluster.Tests;

/// <summary>
/// A runner that logs each start, does what its subtask says, and gives the subtask back as its result.
/// </summary>
internal sealed class Steps : IDisposable
{
    public const string Name = "step";

    private const string Script = """
        read -r input
        number=${input#*:}; number=${number%%,*}
        what=${input#*\"do\":\"}; what=${what%%\"*}
        echo "$number" >> "$1/log"
        case $what in
          pass) ;;
          fail) echo "it broke" >&2; exit 3 ;;
          stumble) if mkdir "$1/stumbled$number"; then exit 1; fi ;;
          hang) if mkdir "$1/hung"; then flock "$1/held" sleep 600; fi; : > "$1/go" ;;
          hold) until [ -e "$1/go" ]; do sleep 0.2; done ;;
          dawdle) [ -e "$1/go" ] || sleep 1 ;;
          *) sleep "$what" ;;
        esac
        echo "$input"
        """;

    private readonly ScratchFolder folder = new();

    public Steps()
    {
        System.IO.File.WriteAllText(folder.PathOf("step.sh"), Script);
        System.IO.File.WriteAllText(folder.PathOf("log"), "");
        System.IO.File.WriteAllText(
            File,
            $"runners: {{{Name}: {{program: sh, arguments: ['{folder.PathOf("step.sh")}', '{folder.Root}']}}}}"
        );
    }

    /// <summary>For <c>--runners</c>.</summary>
    public string File => folder.PathOf("runners.yaml");

    /// <summary>The numbers of the subtasks that have been started, in order.</summary>
    public int[] Started =>
        [
            .. System
                .IO.File.ReadLines(folder.PathOf("log"))
                .Select(line => int.Parse(line, CultureInfo.InvariantCulture)),
        ];

    /// <summary>Whether a process of the subtask that hangs is alive.</summary>
    public bool IsHanging => System.IO.File.Exists(folder.PathOf("held")) && IsLocked(folder.PathOf("held"));

    /// <param name="number">For the log.</param>
    /// <param name="what">
    /// <c>pass</c>; <c>fail</c> always; <c>stumble</c> once; <c>hang</c> the first time, and then let all go;
    /// <c>hold</c> until let go; <c>dawdle</c> for a second until then; or the seconds to sleep.
    /// </param>
    public static string Of(int number, string what = "pass") => $$"""{"number":{{number}},"do":"{{what}}"}""";

    public static string[] Many(int count, string what = "pass", int first = 1) =>
        [.. Enumerable.Range(first, count).Select(i => Of(i, what))];

    public static bool IsLocked(string path)
    {
        using var probe = new Child(new("flock", ["--nonblock", "--shared", path, "true"]));
        return probe.Finish() != 0;
    }

    public string PathOf(string name) => folder.PathOf(name);

    public void LetGo() => System.IO.File.WriteAllText(folder.PathOf("go"), "");

    public void Dispose() => folder.Dispose();
}
