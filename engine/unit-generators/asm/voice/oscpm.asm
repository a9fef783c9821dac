; Oscpm: Oscx with a phase input.

        include 'voice.inc'
        include 'crossfade.inc'
        crossfading_oscillator phase,0
