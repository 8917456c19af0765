using System.Diagnostics;

namespace Surrogate.Cli.Tests;

/// <summary>
/// A copy of the command without some native libraries is what a platform with no build of them gets.
/// </summary>
public sealed class NativeLibraryTests : IDisposable
{
    private static readonly string Ranges = Repository.PathOf("data/ranges/large-fleet.yaml");
    private static readonly string Sample = Repository.PathOf("data/sample");

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Without_libtorch_and_FastTree_only_training_is_refused()
    {
        CopyWithout("torch", "FastTreeNative");
        string[] predict = ["predict", Repository.PathOf("data/examples/shop.yaml"), "--json"];

        Assert.Equal(Run.Of("", predict).Output, RunCopy(predict).Succeeded().Output);
        RunCopy("generate", Ranges, "--systems", "2", "--customers", "1000", "--out", scratch.PathOf("data"))
            .Succeeded();
        RunCopy("evaluate", Sample, "--out", scratch.PathOf("report")).Succeeded();
        AssertRefused(
            ["train", Sample],
            "needs libtorch",
            "torch_cpu was not found",
            "FastTreeNative was not found",
            "--model"
        );
    }

    [TrainingTheory]
    [InlineData("torch", "needs libtorch", "tree,forest,boosting", "tree")]
    [InlineData("FastTreeNative", "need ML.NET's FastTree", "network", "network")]
    public void Without_one_of_them_the_other_learners_are_offered_and_work(
        string missing,
        string why,
        string offered,
        string learner
    )
    {
        CopyWithout(missing);

        AssertRefused(["retrain", Ranges], why, $"give --learners {offered}");
        RunCopy("train", Sample, "--learners", learner, "--epochs", "1", "--out", scratch.PathOf("model")).Succeeded();
    }

    [LinuxFact]
    public void A_library_that_does_not_load_is_named_with_the_loaders_reason()
    {
        CopyWithout("FastTreeNative");
        File.WriteAllText(scratch.PathOf("copy/libFastTreeNative.so"), "cut");

        AssertRefused(
            ["train", Sample, "--learners", "tree"],
            "FastTreeNative does not load",
            "libFastTreeNative.so: "
        );
    }

    private void AssertRefused(string[] args, params string[] words)
    {
        var run = RunCopy([.. args, "--out", scratch.PathOf("refused")]);
        Assert.Equal(2, run.Status);
        Assert.All(words, word => Assert.Contains(word, run.Errors, StringComparison.Ordinal));
        Assert.False(Directory.Exists(scratch.PathOf("refused")));
    }

    // The runtime follows an assembly's link and looks beside its target, so only the large native files are linked.
    private void CopyWithout(params string[] names)
    {
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory, "*", SearchOption.AllDirectories))
        {
            string relative = Path.GetRelativePath(AppContext.BaseDirectory, file);
            string copy = scratch.PathOf(Path.Combine("copy", relative));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            if (Path.GetFileName(Path.GetDirectoryName(file)) != "native")
            {
                File.Copy(file, copy);
            }
            else if (names.Any(name => relative.Contains(name, StringComparison.OrdinalIgnoreCase)))
            {
                continue;
            }
            else if (OperatingSystem.IsWindows())
            {
                // A link needs a privilege there.
                File.Copy(file, copy);
            }
            else
            {
                File.CreateSymbolicLink(copy, file);
            }
        }
    }

    private Run RunCopy(params string[] args)
    {
        var start = Run.Describe(args);
        start.ArgumentList[0] = scratch.PathOf("copy/surrogate.dll");
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output, errors.GetAwaiter().GetResult());
    }

    private sealed class LinuxFactAttribute : FactAttribute
    {
        public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It reads the Linux loader's words.";
    }
}
