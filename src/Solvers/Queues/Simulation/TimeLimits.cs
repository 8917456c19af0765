using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Counts the served requests that miss a limit. Structs implement it, so a run without limits pays nothing.
/// </summary>
internal interface ITimeLimits
{
    void Count(ClassMisses[] misses, long k, double wait, double response);
}

internal readonly struct NoTimeLimits : ITimeLimits
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Count(ClassMisses[] misses, long k, double wait, double response) { }
}

internal readonly struct TimeLimits(QueueSystem system) : ITimeLimits
{
    private readonly double longestWait = system.WaitLimit ?? double.PositiveInfinity;
    private readonly double longestResponse = system.ResponseLimit ?? double.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Count(ClassMisses[] misses, long k, double wait, double response)
    {
        ref var own = ref misses[k];
        own.StartedLate += Unsafe.BitCast<bool, byte>(wait > longestWait);
        own.EndedLate += Unsafe.BitCast<bool, byte>(response > longestResponse);
    }
}
