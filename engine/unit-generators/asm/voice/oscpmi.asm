; Oscpmi: Oscxi with a phase input.

        include 'voice.inc'
        include 'crossfade.inc'
        crossfading_oscillator phase,1
