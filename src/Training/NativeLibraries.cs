using System.Reflection;
using System.Runtime.InteropServices;
using Microsoft.ML.Trainers.FastTree;
using Surrogate.Inference;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>The native code that the learners need, which is not built for every platform.</summary>
internal static class NativeLibraries
{
    /// <summary>
    /// Refuses learners that cannot run here, before any long work starts. <paramref name="option"/> chooses them.
    /// </summary>
    public static void Require(IReadOnlyList<LearnerKind> learners, string option)
    {
        bool wantsNetwork = learners.Contains(LearnerKind.Network);
        bool wantsTrees = learners.Any(kind => kind < LearnerKind.Network);
        if ((!wantsNetwork || NetworkObstacle() is null) && (!wantsTrees || TreeObstacle() is null))
        {
            return;
        }

        string why = (NetworkObstacle(), TreeObstacle()) switch
        {
            ({ } network, null) => $"{network}. The trees can be trained: give {option} tree,forest,boosting",
            (null, { } trees) => $"{trees}. The network can be trained: give {option} network",
            var (network, trees) =>
                $"{network}, and {trees}. A model that is trained on another machine works here, with --model",
        };
        throw new InputException("", $"cannot train on this machine ({RuntimeInformation.RuntimeIdentifier}): {why}");
    }

    public static bool CanTrain(LearnerKind kind) =>
        kind == LearnerKind.GaussianProcess
        || (kind == LearnerKind.Network ? NetworkObstacle() : TreeObstacle()) is null;

    // TorchSharp's own error blames a missing package reference, whatever the cause.
    private static string? NetworkObstacle() =>
        LoadFault(typeof(TorchSharp.torch).Assembly, "torch_cpu", "LibTorchSharp") is { } fault
            ? $"the network needs libtorch, which Surrogate has for linux-x64, win-x64 and osx-arm64 ({fault})"
            : null;

    private static string? TreeObstacle() =>
        LoadFault(typeof(FastTreeRegressionTrainer).Assembly, "FastTreeNative") is { } fault
            ? $"the trees need ML.NET's FastTree, which is built only for x64 ({fault})"
            : null;

    private static string? LoadFault(Assembly user, params string[] libraries)
    {
        foreach (string library in libraries)
        {
            try
            {
                NativeLibrary.Load(library, user, searchPath: null);
            }
            catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
            {
                // On Unix a line follows for each place that was tried, and most say only that the library is not
                // there.
                string? cause = error
                    .Message.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                    .Skip(1)
                    .FirstOrDefault(line =>
                        !line.Contains("no such file", StringComparison.OrdinalIgnoreCase)
                        || !line.Contains(library, StringComparison.Ordinal)
                    );
                return cause is null ? $"{library} was not found" : $"{library} does not load: {cause}";
            }
        }

        return null;
    }
}
