from object_library import FormFactor

soft = FormFactor(name='soft', type='complex', value='damped(2*P(-1,1)*P(-1,2), MS)')
