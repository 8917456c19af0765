using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// Who is to be interrupted next, and who to resume. A line's requests start in order of arrival and the latest is
/// interrupted first, so those in service form a list, and those put aside a stack.
/// </summary>
internal sealed class Preemptions(int lines, SlotPool<Job> jobs)
{
    private readonly int[] latest = [.. Enumerable.Repeat(Job.None, lines)];
    private readonly Stack<int>[] aside = [.. Enumerable.Range(0, lines).Select(_ => new Stack<int>())];
    private ulong linesInService;
    private ulong linesAside;

    /// <summary>How many are put aside.</summary>
    public int Count { get; private set; }

    /// <summary>The highest line with a request put aside; 64 if there is none.</summary>
    public int FirstLine => BitOperations.TrailingZeroCount(linesAside);

    /// <summary>The lowest line with a request in service; 0 if there is none.</summary>
    public int LastLineInService => BitOperations.Log2(linesInService);

    public void Started(int id, int line)
    {
        jobs[id].Earlier = latest[line];
        jobs[id].Later = Job.None;
        if (latest[line] != Job.None)
        {
            jobs[latest[line]].Later = id;
        }

        latest[line] = id;
        linesInService |= 1UL << line;
    }

    public void Stopped(int id, int line)
    {
        int earlier = jobs[id].Earlier;
        int later = jobs[id].Later;
        (later == Job.None ? ref latest[line] : ref jobs[later].Earlier) = earlier;
        if (earlier != Job.None)
        {
            jobs[earlier].Later = later;
        }

        linesInService &= latest[line] == Job.None ? ~(1UL << line) : ulong.MaxValue;
    }

    /// <summary>Puts aside the latest arrival of <see cref="LastLineInService"/>, and gives it.</summary>
    public int PutAside()
    {
        int line = LastLineInService;
        int id = latest[line];
        Stopped(id, line);
        aside[line].Push(id);
        linesAside |= 1UL << line;
        Count++;
        return id;
    }

    /// <summary>Takes the earliest arrival of <see cref="FirstLine"/>.</summary>
    public int TakeFirst()
    {
        int line = FirstLine;
        linesAside &= aside[line].Count == 1 ? ~(1UL << line) : ulong.MaxValue;
        Count--;
        return aside[line].Pop();
    }
}
